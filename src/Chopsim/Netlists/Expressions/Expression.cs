namespace Chopsim.Netlists.Expressions;

/// <summary>A parsed arithmetic expression.</summary>
internal abstract record Expression;
