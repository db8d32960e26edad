using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;

namespace Chopsim.Tests.Variation;

/// <summary>
/// A one-node Slurm of the test's own: key, socket, state and logs in a scratch folder, and ports on loopback.
/// </summary>
internal sealed class SlurmCluster : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly Stack<Process> daemons = [];

    private string Configuration => folder.PathOf("slurm.conf");

    public void Start()
    {
        Prerequisite.Require(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess,
            "Slurm's node daemon needs root on Linux");
        string[] programs =
            [.. ((string[])["munged", "slurmctld", "slurmd", "sinfo", "sbatch", "squeue", "scancel"]).Select(Find)];
        string key = folder.PathOf("munge.key"), socket = folder.PathOf("munge.socket");
        File.WriteAllBytes(key, RandomNumberGenerator.GetBytes(128));
        // munged wants a private key, and a socket that any user can reach.
        if (OperatingSystem.IsLinux())
        {
            File.SetUnixFileMode(key, UnixFileMode.UserRead);
            File.SetUnixFileMode(folder.Root,
                File.GetUnixFileMode(folder.Root) | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute);
        }
        var (controllerPort, nodePort) = FreePorts();
        folder.Write("slurm.conf", $"""
            ClusterName=chopsim
            SlurmctldHost=localhost(127.0.0.1)
            SlurmctldPort={controllerPort}
            SlurmdPort={nodePort}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
            SlurmUser=root
            AuthType=auth/munge
            AuthInfo=socket={socket}
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU
            SlurmdParameters=config_overrides
            SchedulerParameters=batch_sched_delay=0,sched_interval=1
            MessageTimeout=60
            ReturnToService=2
            StateSaveLocation={Directory.CreateDirectory(folder.PathOf("state")).FullName}
            SlurmdSpoolDir={Directory.CreateDirectory(folder.PathOf("spool")).FullName}
            SlurmctldPidFile={folder.PathOf("slurmctld.pid")}
            SlurmdPidFile={folder.PathOf("slurmd.pid")}
            SlurmctldLogFile={folder.PathOf("slurmctld.log")}
            SlurmdLogFile={folder.PathOf("slurmd.log")}
            NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2
            PartitionName=main Nodes=node Default=YES State=UP

            """);
        Launch(programs[0], "--foreground", $"--key-file={key}", $"--socket={socket}",
            $"--pid-file={folder.PathOf("munged.pid")}",
            $"--seed-file={folder.PathOf("munged.seed")}", "--origin=127.0.0.1");
        WaitUntil(() => Path.Exists(socket));
        Launch(programs[1], "-D");
        Launch(programs[2], "-D", "-N", "node");
        WaitUntil(() => Run(new(programs[3], ["--noheader", "--format=%t"])).Output.Trim() == "idle");

        var listening = System.Net.NetworkInformation.IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners()
            .Where(listener => listener.Port == controllerPort || listener.Port == nodePort)
            .Select(listener => listener.Address);
        Assert.Equal([IPAddress.Loopback, IPAddress.Loopback], listening);
    }

    /// <summary>Runs a program whose Slurm commands can reach only this cluster.</summary>
    public (int ExitCode, string Output, string Error) Run(ProcessStartInfo start) => ChopsimProcess.Run(Confined(start));

    public void Dispose()
    {
        while (daemons.TryPop(out Process daemon))
        {
            daemon.Kill(entireProcessTree: true);
            daemon.WaitForExit();
            daemon.Dispose();
        }
        folder.Dispose();
    }

    private static string Find(string program) =>
        File.Exists($"/usr/sbin/{program}") ? $"/usr/sbin/{program}" : Prerequisite.Program(program);

    private static (int, int) FreePorts()
    {
        using TcpListener first = new(IPAddress.Loopback, 0), second = new(IPAddress.Loopback, 0);
        first.Start();
        second.Start();
        return (((IPEndPoint)first.LocalEndpoint).Port, ((IPEndPoint)second.LocalEndpoint).Port);
    }

    private ProcessStartInfo Confined(ProcessStartInfo start)
    {
        foreach (string name in start.Environment.Keys.Where(name => name.Split('_')[0] is "SLURM" or "SBATCH" or "SINFO")
            .ToArray())
            start.Environment.Remove(name);
        start.Environment["SLURM_CONF"] = Configuration;
        return start;
    }

    private void Launch(string program, params string[] arguments)
    {
        string log = folder.PathOf($"{Path.GetFileName(program)}.out");
        daemons.Push(Process.Start(Confined(new("/bin/sh", ["-c", "exec \"$@\" >\"$0\" 2>&1", log, program, .. arguments]))));
    }

    private void WaitUntil(Func<bool> ready)
    {
        for (var clock = Stopwatch.StartNew(); !ready(); Thread.Sleep(200))
        {
            if (daemons.Any(daemon => daemon.HasExited) || clock.Elapsed > TimeSpan.FromMinutes(2))
                Prerequisite.Require(false,
                    "Slurm does not start here:\n" + string.Concat(Directory.GetFiles(folder.Root, "*.out").Select(File.ReadAllText)));
        }
    }
}
