namespace Chopsim.Tests.Manual;

/// <summary>A working folder that holds the files which the manual takes its reader to have.</summary>
internal sealed class ReadersFolder : IDisposable
{
    private const string Amplifier = """
        A noisy buffer with a random offset
        .lib corners.lib tt
        .param vos={agauss(0, 1m, 1)}
        Vdd vdd 0 2
        Rload vdd 0 1meg
        Va a 0 dc 0 ac 1
        Vb b 0 0
        Vos a c {vos}
        Rn c d 100k
        Cn d 0 100p
        Ep op 0 d b {k/2}
        Em om 0 b d {k/2}

        """;

    private const string Layout = """
        * A cell with the pins of the manual's extracted amplifier
        .subckt ota ip in p1 p1_b p2 p2_b op on i_bias cm VDD VSS
        Rbias i_bias VSS 10k
        Rload VDD VSS 100k
        Gp cm op ip in 100u
        Gn on cm ip in 100u
        Rp op cm 1meg
        Rn on cm 1meg
        .ends
        """;

    private static readonly string[] Corners = ["tt", "ff", "ss", "fs", "sf"];

    private readonly ScratchFolder folder = new();

    public ReadersFolder()
    {
        string examples = Folders.Repository("examples");
        foreach (string file in Directory.GetFiles(examples, "*", SearchOption.AllDirectories))
            folder.Write(Path.Combine("examples", Path.GetRelativePath(examples, file)), File.ReadAllText(file));
        folder.Write("corners.lib",
            string.Concat(Corners.Select((name, i) => $".lib {name}\n.param k={100 + 0.1 * i}\n.endl\n")));
        folder.Write("amplifier.spice", Amplifier);
        folder.Write("amplifier.cir", $"{Amplifier}.amplifier input=a,b output=op,om supply=vdd\n.op\n.ac dec 1 1 1k\n");
        folder.Write("testbench.spice", $"{Amplifier}.tran 1u 1m\n.meas tran vavg avg v(vdd)\n");
        folder.Write("pex.spice", Layout);
        folder.Write("spec.toml", "gain_db = 40\n");
        folder.Write("tighter.toml", "gain_db = [39.9, 40.1]\n");
        folder.Write("ccia.cir", File.ReadAllText(Folders.Repository("tests/reference/ccia-servo.cir")) + ".param cin=10p\n");
    }

    public string Root => folder.Root;

    /// <summary>The path of a file in it. Other people's files are copied in when they are first named.</summary>
    public string Provide(string name)
    {
        string[] sources = name switch
        {
            "100.hea" => ["signals/wfdb/100.hea", "signals/wfdb/100.dat"],
            "sleep.edf" => ["signals/edf/short_psg.edf"],
            "emg.txt" => ["signals/text/emg_myopathy_10s.txt"],
            "ccia_top_level.spice" => ["decks/hall-sensor/ccia_top_level.spice"],
            _ => [],
        };
        foreach (var (index, source) in sources.Index())
            File.Copy(Folders.Shared(source), folder.PathOf(index == 0 ? name : Path.GetFileName(source)), overwrite: true);
        return folder.PathOf(name);
    }

    public void Dispose() => folder.Dispose();
}
