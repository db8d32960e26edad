using Chopsim.Analyses;
using Chopsim.Results;

namespace Chopsim.Tests.Analyses;

public class TransientTests
{
    [Fact]
    public void A_ringing_circuit_follows_its_closed_form_for_fifty_cycles()
    {
        AnalysisResult result = Bench.Of("R1 a 0 100k\nL1 a 0 1m\nC1 a 0 1n\n.ic v(a)=1")
            .Transient(new TransientOptions { Step = 1e-6, Stop = 314e-6, UseInitialConditions = true });
        double decay = 5e3, omega = Math.Sqrt(1e12 - decay * decay);
        foreach (var (t, volts) in result["time"].Real.Zip(result["v(a)"].Real))
        {
            double ringing = Math.Exp(-decay * t) * (Math.Cos(omega * t) - decay / omega * Math.Sin(omega * t));
            Near.Equal(ringing, volts, 0, 2e-3, $"v(a) at {t}");
        }
    }

    [Fact]
    public void A_millivolt_on_volts_of_common_mode_is_resolved()
    {
        AnalysisResult result = Bench.Of("V1 in 0 pulse(3 3.001 1u 1p 1p 1 2)\nR1 in out 1k\nC1 out 0 1n")
            .Transient(new TransientOptions { Step = 1e-5, Stop = 1e-3, Signals = ["v(out)"] });
        foreach (var (t, volts) in result["time"].Real.Zip(result["v(out)"].Real))
            Near.Equal(t < 1e-6 ? 0 : 1e-3 * (1 - Math.Exp(1 - t / 1e-6)), volts - 3, 0, 3e-6);
    }

    [Fact]
    public void Reported_currents_carry_the_charge_of_their_spikes()
    {
        AnalysisResult result = Bench.Of(Bench.TrackAndHold(1e3, 1e-12).Replace("dc 0", "dc 1") + "\n.ic v(out)=0")
            .Transient(new TransientOptions { Step = 1e-6, Stop = 1e-4 });
        Near.Equal(-1e-12, Bench.Trapezoid(result["time"].Real, result["i(vin)"].Real), 5e-3);
    }

    [Fact]
    public void A_switch_with_hysteresis_makes_a_relaxation_oscillator_of_the_right_period()
    {
        AnalysisResult result =
            Bench.Of("I1 0 a 1u\nC1 a 0 1n\nS1 a 0 a 0 sw\n.model sw sw vt=1 vh=0.5 ron=10 roff=1e15\n.ic v(a)=0")
                .Transient(new TransientOptions { Step = 1e-5, Stop = 10.2e-3, UseInitialConditions = true });
        Near.Equal(1.2 - 9 * 1e3 * 1e-8 * Math.Log(3), result["v(a)"].Real[^1], 1e-5);
    }

    [Fact]
    public void A_run_from_the_steady_state_stays_on_it()
    {
        Simulator simulator = new(Bench.Reference("ccia-servo.cir"));
        SteadyState orbit = simulator.SteadyState();
        AnalysisResult result = simulator.Transient(new TransientOptions { Step = 1e-5, Stop = 2e-3, From = orbit });
        Near.Equal(orbit["v(op,om)"].Real[0], result["v(op,om)"].Real[^1], 1e-4);
        Near.Equal(orbit["v(t1)"].Real[0], result["v(t1)"].Real[^1], 1e-6);
    }

    [Fact]
    public void Cancellation_stops_a_long_run()
    {
        var cancelled = new SimulationOptions { Cancellation = new CancellationToken(canceled: true) };
        var simulator = new Simulator(Bench.Reference("ccia-servo.cir"), cancelled);
        Assert.Throws<OperationCanceledException>(() => simulator.Transient(new TransientOptions { Step = 1e-3, Stop = 100 }));
    }

    [Fact]
    public void Nonlinear_nodes_without_capacitance_are_right_between_the_steps_too()
    {
        AnalysisResult run = Bench.Of("""
            I1 0 n pulse(2u 20u 50n 50n 50n 1u 2u)
            R1 n 0 50k
            D1 n 0 dd
            .model dd d
            V1 a 0 pwl(0 -1 3u -1 3.1u 1)
            B1 o 0 v=tanh(2*v(a)-1)
            """).Transient(new() { Step = 1e-8, Stop = 5e-6 });
        double thermal = Bench.KT / 1.602176634e-19;
        foreach (var (i, time) in run["time"].Real.Index())
        {
            Near.Equal(Math.Tanh(2 * run["v(a)"].Real[i] - 1), run["v(o)"][i], 0, 0.01);
            double current = 2e-6 + 18e-6 * Math.Clamp(time / 50e-9 - 1, 0, 1);
            double volts = MathNet.Numerics.RootFinding.Bisection.FindRoot(
                v => v / 50e3 + 1e-14 * (Math.Exp(v / thermal) - 1) - current, 0, 1, 1e-12, 200);
            if (time < 1e-6)
                Near.Equal(volts, run["v(n)"][i], 0, 0.004);
        }
    }
}
