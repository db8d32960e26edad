using System.CommandLine;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Cli.Reports;
using Chopsim.Results;

namespace Chopsim.Cli.Commands;

internal sealed class GmIdCommand : CliCommand
{
    private readonly Argument<string> device = new("DEVICE") { Description = "nfet, pfet, or a transistor by the PDK's name." };
    private readonly Option<string> process =
        new("--process") { Description = "Default: gf180mcu.", HelpName = "gf180mcu|sky130" };
    private readonly Option<double?> width = CommonOptions.Number("--width", "Default: 10u.", "METRES");
    private readonly Option<double?> length = CommonOptions.Number("--length", "Default: 1u.", "METRES");
    private readonly Option<double?> vds = CommonOptions.Number("--vds", "The drain voltage's magnitude. Default: 0.9.", "VOLTS");
    private readonly Option<double?> vsb = CommonOptions.Number("--vsb", "Reverse body bias. Default: 0.", "VOLTS");
    private readonly Option<double?> temperature = CommonOptions.Number("--temperature", "Default: 27.", "°C");
    private readonly Option<string> corner =
        new("--corner") { Description = "The library's section, such as ss.", HelpName = "NAME" };

    public GmIdCommand() : base("gmid", "Chart a transistor's gm/Id, intrinsic gain, thermal noise and flicker corner.")
    {
        Add(device);
        foreach (Option option in (Option[])[process, width, length, vds, vsb, temperature, corner])
            Add(option);
        this.AddJsonOption();
        this.AddHtmlOption();
        this.AddPdkOption();
    }

    public override IReadOnlyList<string> Examples =>
        ["chopsim gmid pfet --length 3u --html pfet.html", "chopsim gmid nfet_01v8_lvt --process sky130 --vds 0.2"];

    public override ExitCode Run(Invocation call)
    {
        if (call.Html is not null)
            OutputFile.Check(call.Html);
        string name = call.Value(device);
        string usual = name.StartsWith("sky130", StringComparison.OrdinalIgnoreCase) ? "sky130" : "gf180mcu";
        var options = new DeviceChartOptions(OpenProcess.Get(call.Process ?? usual), name);
        options = options with
        {
            Width = call.Value(width) ?? options.Width,
            Length = call.Value(length) ?? options.Length,
            Vds = call.Value(vds) ?? options.Vds,
            Vsb = call.Value(vsb) ?? options.Vsb,
            Temperature = call.Value(temperature) ?? options.Temperature,
            Corner = call.Value(corner),
            PdkRoot = call.DeckOptions().PdkRoot,
        };
        var chart = DeviceChart.Measure(options, call.SimulationOptions());
        call.Warn(chart.Warnings);

        var report = new DeviceChartReport(options, chart);
        if (call.Html is not null)
        {
            report.Page().Write(call.Html);
            call.Note($"Wrote {call.Html}.");
        }
        if (call.Json)
            call.WriteJson(report.WriteJson);
        else
            report.WriteText(call.Out);
        return ExitCode.Done;
    }
}
