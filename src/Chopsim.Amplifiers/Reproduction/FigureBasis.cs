namespace Chopsim.Amplifiers.Catalog;

/// <summary>What a reproduced figure rests on, and so how much its agreement with the paper shows.</summary>
public enum FigureBasis
{
    /// <summary>The simulation works it out from what the paper gives, and could well disagree.</summary>
    Predicted,

    /// <summary>It is a ratio of the paper's components or a sum of its currents.</summary>
    ByConstruction,

    /// <summary>A parameter that the paper does not give decides it.</summary>
    Assumed,

    /// <summary>A parameter was chosen to meet it.</summary>
    Fitted,
}
