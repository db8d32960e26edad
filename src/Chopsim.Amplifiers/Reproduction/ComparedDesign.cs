namespace Chopsim.Amplifiers.Catalog;

/// <summary>
/// An amplifier in the comparison tables of the built-in amplifiers' papers, with its figures as printed there.
/// </summary>
/// <param name="Label">First author and year, or the built-in amplifier's name.</param>
/// <param name="Nef">Noise efficiency factor; with the servo running, where a table gives both.</param>
/// <param name="Power">W, for one channel.</param>
/// <param name="Supply">V; null where there are two supplies, or the table gives none.</param>
/// <param name="Source">The table.</param>
public sealed record ComparedDesign(string Label, double Nef, double Power, double? Supply, string Source)
{
    private const string Abdelfattah = "Abdelfattah et al., Table II", Huang = "Huang and Rodriguez, Table IV";
    private const string Compact = "Pham et al. 2021, Table 2", Multichannel = "Pham et al. 2021, Table 3";
    private const string Squeezed = "Pham et al. 2023, Table 2";

    /// <summary>Every design that has an NEF in those tables, once each.</summary>
    public static IReadOnlyList<ComparedDesign> All { get; } =
    [
        new("negative-capacitance-ccia", 4.75, 2.46e-6, 1.2, Abdelfattah),
        new("Fan 2011", 3.30, 1.8e-6, 1, Abdelfattah),
        new("Chang 2017", 95, 23.28e-6, 1.2, Abdelfattah),
        new("C. Zhang 2020", 4.83, 10.44e-6, 1.8, Abdelfattah),
        new("Luo 2019", 2.37, 3.24e-6, 1.8, Abdelfattah),
        new("Li 2020", 4.40, 2.4e-6, 1.2, Abdelfattah),
        new("Pham, January 2021", 8.40, 2.14e-6, 1, Abdelfattah),
        new("Lin 2021", 3.48, 1.5e-6, 1.2, Abdelfattah),
        new("S. Zhang 2021", 9.40, 2.76e-6, 1.2, Abdelfattah),
        new("Fang 2022", 1.30, 4.5e-6, null, Abdelfattah),
        new("Y. Park 2022", 1.54, 3.83e-6, null, Abdelfattah),
        new("Qu 2023, JSSC", 47.96, 5350e-6, 5, Abdelfattah),
        new("Thanapitak 2023", 2.73, 3.96e-6, 3, Abdelfattah),
        new("Qu 2023, BioCAS", 79.2, 10.5e-6, 1.8, Abdelfattah),
        new("voltage-servo-ccia", 3.75, 2.1e-6 * 1.8, 1.8, Huang),
        new("current-servo-cbia", 6.42, 7.7e-6 * 1.8, 1.8, Huang),
        new("T. Zhang 2022", 6.18, 1.85e-6, 1, Huang),
        new("Ha 2018", 3.59, 4.5e-6 * 1.2, 1.2, Huang),
        new("Hoseini 2021", 39, 7.6e-6 * 1.8, 1.8, Huang),
        new("J. Huang 2018", 8.7, 5.3e-6 * 0.6, 0.6, Huang),
        new("compact-ccia", 7.5, 1e-6, 1, Compact),
        new("Chandrakumar, November 2017", 7.4, 2.8e-6, 1.2, Compact),
        new("Chandrakumar, March 2017", 7.0, 2e-6, 1.2, Compact),
        new("Zheng 2018", 3.8, 3.9e-6, 1.2, Compact),
        new("multichannel-ccia", 4.4, 0.71e-6, 1, Multichannel),
        new("Tsai 2015", 3.74, 40.5e-6, null, Multichannel),
        new("J. H. Park 2020", 7.3, 1.97e-6, null, Multichannel),
        new("Muller 2015", 4.8, 2.3e-6, null, Multichannel),
        new("squeezed-inverter-ccia", 1.49, 0.47e-6, null, Squeezed),
        new("Pham 2022", 5.4, 1.21e-6, 1, Squeezed),
        new("Yaul 2017", 2.1, 0.79e-6, null, Squeezed),
        new("Pham, June 2021", 1.7, 0.52e-6, null, Squeezed),
        new("Liu 2020", 2.08, 3.96e-6, 1.8, Squeezed),
        new("Omidvar 2020", 1.47, 1.9e-6, 1.2, Squeezed),
        new("Nasserian 2018", 3.34, 0.96e-6, 1, Squeezed),
        new("Del Cesta 2018", 29, 330e-6, null, Squeezed),
    ];

    /// <summary>A; null where <see cref="Supply"/> is.</summary>
    public double? SupplyCurrent => Power / Supply;
}
