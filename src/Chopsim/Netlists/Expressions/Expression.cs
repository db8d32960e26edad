namespace Chopsim.Netlists.Expressions;

/// <summary>A parsed arithmetic expression. Once bound to a scope it holds only constants, probes, time and operations.</summary>
internal abstract record Expression;

internal sealed record Constant(double Value) : Expression;

/// <summary>A name that is not yet bound.</summary>
internal sealed record Symbol(string Name) : Expression;

/// <summary>A call that is not yet bound: a deck's function hides a built-in one.</summary>
internal sealed record FunctionCall(string Name, Expression[] Arguments) : Expression;

/// <summary>The voltage between two nodes.</summary>
internal sealed record VoltageProbe(string Plus, string Minus) : Expression;

/// <summary>The current of an element that has a branch.</summary>
internal sealed record CurrentProbe(string Element) : Expression;

internal sealed record TimeProbe : Expression;

internal sealed record Operation(Operator Operator, params Expression[] Operands) : Expression;
