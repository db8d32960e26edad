using System.Runtime.CompilerServices;

namespace Chopsim.Netlists;

/// <summary>The largest input that is accepted; docs/netlists.md states the same figures.</summary>
internal static class Limits
{
    public const int FileBytes = 128 << 20;
    public const int StatementBytes = 16 << 20;
    public const int IncludeDepth = 50;
    public const int Includes = 20_000;
    public const int Statements = 2_000_000;
    public const int SubcircuitDepth = 100;
    public const int Elements = 250_000;
    public const int RecursiveInstances = 10_000;
    public const int Words = 2_000;
    public const int ExpressionDepth = 200;
    public const int ExpressionOperations = 100_000;
    public const int ParameterDepth = 500;
    public const int SweepPoints = 1_000_000;

    /// <summary>A last guard for recursion whose limits multiply, since a stack overflow cannot be caught.</summary>
    public static void CheckStack(SourceLocation location)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw new InputException(location, "The expression is nested too deeply.");
    }
}
