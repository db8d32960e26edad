namespace Chopsim.Tests.Models;

/// <summary>The lines that bring in each process's cards, and specimens that cover a transistor's regions.</summary>
internal static class Libraries
{
    public static string Gf180(params string[] sections) => $".include {Folders.Shared("pdk/gf180mcu/design.ngspice")}\n"
        + string.Concat(sections.Select(section => $".lib {Folders.Shared("pdk/gf180mcu/sm141064.ngspice")} {section}\n"));

    public static string Sky130(string corner = "tt") =>
        $".lib {Folders.Shared("pdk/sky130/sky130_fd_pr/combined_models/continuous/sky130.lib.spice")} {corner}\n";

    public static string Sky130Classic => $".lib {Folders.Shared("pdk/sky130/sky130A/libs.tech/ngspice/sky130.lib.spice")} tt\n";

    public static string Ptm(string file) => $".include {Folders.Shared($"pdk/ptm/{file}")}\n";

    /// <summary>
    /// Seeded biases from accumulation through weak to strong inversion, with the drain reversed in a third of them and body
    /// bias in two thirds. A negative supply stands for a PMOS.
    /// </summary>
    public static IEnumerable<Specimen> Mosfets(char letter, string model, double supply, int biases, params string[] sizes)
    {
        var random = new Random(sizes.Length + (int)(10 * supply));
        double Between(double low, double high) => supply * (low + (high - low) * random.NextDouble());
        foreach (string size in sizes)
        {
            for (int i = 0; i < biases; i++)
            {
                double gate = (i % 4) switch
                {
                    0 => Between(0.1, 0.35),
                    1 => Between(0.3, 0.6),
                    2 => Between(0.5, 1),
                    _ => Between(-0.4, 0.3),
                };
                double drain =
                    random.Next(4) switch { 0 => Between(0.0003, 0.02), 1 => Between(0.02, 0.2), _ => Between(0.2, 1) };
                double body = random.Next(3) == 0 ? 0 : Between(-0.6, 0.06);
                yield return i % 3 == 2
                    ? new Specimen(letter, $"{model} {size}", 0, gate, drain, body)
                    : new Specimen(letter, $"{model} {size}", drain, gate, 0, body);
            }
        }
    }
}
