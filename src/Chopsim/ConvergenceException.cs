namespace Chopsim;

/// <summary>An analysis found no solution. The message names the worst nodes and what to try.</summary>
/// <param name="message">The explanation for the user.</param>
public sealed class ConvergenceException(string message) : Exception(message);
