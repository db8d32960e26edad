using System.Text;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;

namespace Chopsim.Tests.Design;

public sealed class SpecificationTests
{
    // Gain 100, one pole at 1 kHz, no input current, no common-mode gain, 1 µA from 2 V, 10 pF floating.
    private const string Stage = """
        An ideal stage
        Vdd vdd 0 2
        Idd vdd 0 1u
        Vp ip 0 1
        Vm im 0 1
        Rp ip 0 1e30
        Gm om op ip im {100/15.91549meg}
        Rload op om 15.91549meg
        Cload op om 10p
        Rground om 0 1k
        Cstray om 0 1p
        .amplifier input=ip,im output=op,om supply=vdd
        .end
        """;

    [Theory]
    [InlineData("noise_vrms = 1e-6", null, 1e-6)]
    [InlineData("noise_vrms = \"1u\"", null, 1e-6)]
    [InlineData("noise_vrms = \"1 µV\"", null, 1e-6)]
    [InlineData("NOISE_VRMS = '1,5 μVrms'", null, 1.5e-6)]
    [InlineData("noise_density_v_rthz = \"65 nV/√Hz\"", null, 65e-9)]
    [InlineData("input_impedance_ohm = \"10 MΩ\"", 10e6, null)]
    [InlineData("input_impedance_ohm = \"10 M\u2126\"", 10e6, null)]
    [InlineData("input_impedance_ohm = \"10M\"", 10e6, null)]
    [InlineData("input_impedance_ohm = \"10meg\"", 10e6, null)]
    [InlineData("input_impedance_ohm = \"1 Gohm\"", 1e9, null)]
    [InlineData("input_impedance_ohm = 10_000_000", 10e6, null)]
    [InlineData("highpass_hz = \"500 mHz\"", null, 0.5)]
    [InlineData("lowpass_hz = [\"1 kHz\", 2000]", 1e3, 2e3)]
    [InlineData("max_lowpass_hz = \"1 MHz\"", null, 1e6)]
    [InlineData("max_power_w = 5e-6", null, 5e-6)]
    [InlineData("supply_current_a = \"2.1 uA\"", null, 2.1e-6)]
    [InlineData("gain_db = 40", 39.0, 41.0)]
    [InlineData("gain_db = \"40 dB\"\ngain_tolerance_db = 0.25", 39.75, 40.25)]
    [InlineData("thd_db = \"−60 dB\"", null, -60.0)]
    [InlineData("gain_mismatch = \"0.5 %\"", null, 0.005)]
    [InlineData("capacitor_area_m2 = \"0.05 mm²\"", null, 5e-8)]
    [InlineData("capacitor_area_m2 = \"900 um^2\"", null, 9e-10)]
    public void ReadsALimit(string text, double? least, double? most)
    {
        Requirement limit = Assert.Single(Specification.Parse(text).Requirements);
        Assert.Equal((least, most), (limit.Minimum, limit.Maximum));
    }

    [Theory]
    [InlineData("nosie_vrms = 1e-6", "Did you mean 'noise_vrms'?")]
    [InlineData("noise_uvrms = 1", "Did you mean 'noise_vrms'?")]
    [InlineData("impedance = 1e7", "impedance_")]
    [InlineData("max_power_uw = 5", "Did you mean 'max_power_w'?")]
    [InlineData("electrode_offset_mv = 50", "Did you mean 'electrode_offset_v'?")]
    [InlineData("max_power_w = \"5 µA\"", "is in W, but \"5 µA\" is in A. The nearest key in A is 'max_supply_current_a'")]
    [InlineData("noise_vrms = \"65 nV/√Hz\"", "'noise_density_v_rthz'")]
    [InlineData("ripple_v = \"1 mVpp\"", "'ripple_vpp'")]
    [InlineData("noise_vrms = 1u", "needs quotes: noise_vrms = \"1u\"")]
    [InlineData("noise_vrms = \"1 parsec\"", "'noise_vrms' cannot take")]
    [InlineData("noise_vrms = nan", "finite")]
    [InlineData("noise_vrms = -1e-6", "negative")]
    [InlineData("lowpass_hz = \"1,000 Hz\"", "point for decimals")]
    [InlineData("input_impedance_ohm = \"10m\"", "m is milli")]
    [InlineData("electrode_offset_v = \"50M\"", "m is milli")]
    [InlineData("capacitor_area_m2 = 0.05", "mm²")]
    [InlineData("thd_db = 60", "negative")]
    [InlineData("band_hz = [100, 1]", "rising")]
    [InlineData("gain_db = 20", "first is on line 2")]
    [InlineData("min_gain_db = 20", "same limit")]
    [InlineData("lowpass_hz = [2000, 1000]", "no room")]
    [InlineData("topology = \"voltage-servo-cia\"", "Did you mean 'voltage-servo-ccia'?")]
    [InlineData("electrode = \"dyr\"", "Did you mean 'dry'?")]
    [InlineData("supply = 1.8", "'supply_v'")]
    [InlineData("paramters.cin = \"1p\"", "Did you mean 'parameters'?")]
    [InlineData("parameters.rload = \"10M\"", "meg")]
    public void NamesTheLineAndTheCause(string line, string cause)
    {
        var error = Assert.Throws<InputException>(() => Specification.Parse($"# A comment\ngain_db = 40\n{line}\n", "spec.toml"));
        Assert.StartsWith("spec.toml:3: ", error.Message);
        Assert.Contains(cause, error.Message);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("latin1")]
    public void ReadsAFileAsWindowsSavesIt(string encoding)
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder.PathOf("s.toml"), "band_hz = [0.5, 40]\r\nnoise_vrms = \"1 µV\"",
            Encoding.GetEncoding(encoding));
        Specification specification = Specification.Load(folder.PathOf("s.toml"));
        Assert.Equal((1e-6, "0.5,40"), (specification["noise_vrms"].Maximum, specification.Conditions["band"]));
    }

    [Fact]
    public void ReadsEveryExample()
    {
        string[] files = Directory.GetFiles(Path.Combine(Folders.Repository(), "examples", "specifications"), "*.toml");
        Assert.NotEmpty(files);
        Assert.All(files, file => Assert.NotNull(Specification.Load(file)["noise_vrms"]));
    }

    [Theory]
    [InlineData("gain_db = 40", true)]
    [InlineData("gain_db = 42", false)]
    [InlineData("lowpass_hz = 990", true)]
    [InlineData("lowpass_hz = 1010", false)]
    [InlineData("max_power_w = \"2.01u\"", true)]
    [InlineData("max_power_w = \"1.99u\"", false)]
    [InlineData("supply_v = 2", true)]
    [InlineData("supply_v = 1.8", false)]
    [InlineData("capacitor_area_m2 = \"5010 µm²\"", true)]
    [InlineData("capacitor_area_m2 = \"4990 µm²\"", false)]
    [InlineData("capacitor_area_m2 = \"5010 µm²\"\ncapacitors = [\"cload\", \"cstray\"]", false)]
    // These figures have no value, and pass only where the bench shows them to be on the good side.
    [InlineData("cmrr_db = 80", true)]
    [InlineData("highpass_hz = 1", true)]
    [InlineData("min_highpass_hz = 1", false)]
    [InlineData("input_impedance_ohm = 1e9", true)]
    [InlineData("electrode_offset_v = 0.5", true)]
    [InlineData("electrode_offset_v = 2", false)]
    [InlineData("crosstalk_db = -60", true)]
    [InlineData("phase_margin_deg = 60", false)]
    public void DatasheetPassesOrFails(string text, bool passes)
    {
        using var folder = new ScratchFolder();
        var outcome = CommandLine.Run("datasheet", folder.Write("stage.cir", Stage), "--spec", folder.Write("s.toml", text),
            "--figures", "gain", "--json");
        Assert.True(outcome.ExitCode == (passes ? 0 : 1), outcome.Output + outcome.Error);
        var figure = Assert.Single(outcome.Json.GetProperty("specification").GetProperty("figures").EnumerateObject());
        Assert.Equal(passes, figure.Value.GetProperty("passed").GetBoolean());
    }

    [Fact]
    public void ConditionsComeAfterOptionsAndBeforeTheCard()
    {
        using var folder = new ScratchFolder();
        string[] command = ["datasheet", folder.Write("a.cir", Stage), "--spec",
            folder.Write("s.toml", "gain_db = 40\nband_hz = [2, 30]"), "--quick"];
        Assert.Equal(30, CommandLine.Json(command).GetProperty("band_hz")[1].GetDouble());
        Assert.Equal(50, CommandLine.Json([.. command, "--band", "2,50"]).GetProperty("band_hz")[1].GetDouble());
    }

    [Fact]
    public void AFigureWithoutAValueIsJudgedByItsBoundsWhateverItsNote()
    {
        Datasheet sheet = Datasheet.Measure(Chopsim.Netlists.Deck.Parse(Stage));
        var specification = Specification.Parse(
            "highpass_hz = 1\ncmrr_db = 100\npsrr_db = 100\nelectrode_offset_v = 0.5\ncrosstalk_db = -60\nthd_db = -60");
        Assert.All(specification.Requirements, limit => Assert.Null(sheet[limit.Figure]));

        Assert.True(specification.Check([.. sheet.Figures.Select(figure => figure with { Note = "" })], isStable: true).Passed);
    }

    [Fact]
    public void ANoteDecidesNothing() => Assert.Equal(Outcome.Undetermined,
        Specification.Parse("cmrr_db = 110").Check([new("cmrr_db", "", "", "dB") { Note = "over 120 dB" }], true).Outcome);

    [Fact]
    public void AnUnstableAmplifierFails()
    {
        Figure[] figures = [new("gain_db", "", "", "dB") { Value = 40 }];
        Assert.True(Specification.Parse("gain_db = 40").Check(figures, isStable: true).Passed);
        Assert.False(Specification.Parse("gain_db = 40").Check(figures, isStable: false).Passed);
    }
}
