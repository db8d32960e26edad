namespace Chopsim.Devices.Bsim4;

/// <summary>What the trench isolation's stress does to a transistor whose line gives its distances SA and SB.</summary>
internal readonly record struct Stress(
    double MobilityFactor, double VelocityFactor, double ThresholdShift, double K2Shift, double Eta0Shift)
{
    public static Stress Of(Transistor t)
    {
        double sa = t.Line("sa", 0), sb = t.Line("sb", 0), sd = t.Line("sd", 2 * t["dmcg"]);
        if (sa <= 0 || sb <= 0 || (t.Fingers > 1 && sd <= 0))
            return new Stress(1, 1, 0, 0, 0);

        double reference = Closeness(t["saref"]) + Closeness(t["sbref"]), actual = 0;
        for (int finger = 0; finger < t.Fingers; finger++)
        {
            double across = finger * (sd + t.DrawnLength);
            actual += (Closeness(sa + across) + Closeness(sb + across)) / t.Fingers;
        }
        double mobility = t["ku0"] / (SizeFactor("ku0", "ku0") * (1 + t["tku0"] * t.Warming) + 1e-9);
        double velocity = mobility * Math.Clamp(t["kvsat"], -1, 1);
        double thresholdSize = SizeFactor("kvth0", "vth"), excess = actual - reference;
        return new Stress(
            MobilityFactor: (1 + mobility * actual) / (1 + mobility * reference),
            VelocityFactor: (1 + velocity * actual) / (1 + velocity * reference),
            ThresholdShift: t["kvth0"] / thresholdSize * excess,
            K2Shift: t["stk2"] / Math.Pow(thresholdSize, t["lodk2"]) * excess,
            Eta0Shift: t["steta0"] / Math.Pow(thresholdSize, t["lodeta0"]) * excess);

        double Closeness(double distance) => 1 / (distance + t.DrawnLength / 2);

        double SizeFactor(string name, string power)
        {
            double byLength = Math.Pow(t.Size.Length, -t[$"llod{power}"]);
            double byWidth = Math.Pow(t.Size.Width + t["wlod"], -t[$"wlod{power}"]);
            return 1 + t[$"l{name}"] * byLength + t[$"w{name}"] * byWidth + t[$"p{name}"] * byLength * byWidth;
        }
    }
}
