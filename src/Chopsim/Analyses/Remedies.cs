using System.Runtime.ExceptionServices;

namespace Chopsim.Analyses;

/// <summary>Runs an analysis again for as long as it fails in a way that has a remedy.</summary>
internal static class Remedies
{
    /// <param name="context">Replaced where the circuit has to be built again.</param>
    /// <param name="analysis">Runs on the context that it is given.</param>
    public static T Run<T>(ref SimulationContext context, Func<SimulationContext, T> analysis)
    {
        context.StepFloor.Clear();
        for (Exception? first = null; ;)
        {
            try
            {
                T result = analysis(context);
                if (context.StepFloor.Note is { } note)
                    context.Warn(note);
                return result;
            }
            catch (ConvergenceException) when (context.Chatter.HasNews)
            {
                (context, first) = (context.Chatter.Mended(context), null);
            }
            catch (Exception failure) when (failure is ConvergenceException or InputException)
            {
                // What went wrong without a remedy says most about the circuit.
                first ??= failure;
                if (!context.StepFloor.Raise(failure))
                    ExceptionDispatchInfo.Throw(first);
            }
        }
    }
}
