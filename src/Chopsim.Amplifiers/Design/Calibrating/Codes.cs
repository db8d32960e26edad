namespace Chopsim.Amplifiers.Design.Calibrating;

/// <summary>A setting of the four banks. Loop 0 is at the pins and loop 1 inside the chopper.</summary>
internal readonly record struct Codes(int PinPlus, int PinMinus, int InnerPlus, int InnerMinus)
{
    public static Codes Zero => default;

    public int this[int bank] => bank switch { 0 => PinPlus, 1 => PinMinus, 2 => InnerPlus, _ => InnerMinus };

    /// <summary>
    /// The setting whose loops' codes add up to these sums, with the pins' banks as near this far apart as they can be.
    /// One bank can move without the other, which halves the step.
    /// </summary>
    public static Codes FromSums(int pins, int inner, double difference, int largest)
    {
        int plus = Math.Clamp((int)Math.Floor((pins + difference) / 2 + 0.5), Math.Max(0, pins - largest),
            Math.Min(pins, largest));
        return new Codes(plus, pins - plus, (inner + 1) / 2, inner / 2);
    }

    public Codes Shift(int loop, int by) => loop == 0
        ? this with { PinPlus = PinPlus + by, PinMinus = PinMinus + by }
        : this with { InnerPlus = InnerPlus + by, InnerMinus = InnerMinus + by };
}
