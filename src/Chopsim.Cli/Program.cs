using System.Runtime.InteropServices;
using System.Text;

namespace Chopsim.Cli;

internal static class Program
{
    /// <summary>How long interrupted work may take to stop by itself before the process ends anyway.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private static int Main(string[] args)
    {
        using var cancellation = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        // SIGXFSZ would kill the process; ignored, it makes the write fail, and that is explained. Its handler runs on another
        // thread, perhaps after this method has returned, so the registration is held until the process ends.
        if (!OperatingSystem.IsWindows())
            GCHandle.Alloc(PosixSignalRegistration.Create((PosixSignal)25, Ignore));
        if (OperatingSystem.IsWindows())
            Console.OutputEncoding = Encoding.UTF8;
        bool interactive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        using Stream output = Console.OpenStandardOutput(), error = Console.OpenStandardError();
        return (int)Application.Run(args, output, error, interactive, cancellation.Token);

        static void Ignore(PosixSignalContext context) => context.Cancel = true;

        void Stop(PosixSignalContext context)
        {
            context.Cancel = true;
            cancellation.Cancel();
            Thread.Sleep(Grace);
            Environment.Exit((int)ExitCode.Interrupted);
        }
    }
}
