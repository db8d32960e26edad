using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Bench.Wiring;

/// <summary>
/// Turns <c>.amplifier</c> cards and command-line overrides into a setup, checking every name against the deck.
/// </summary>
internal static class SetupReader
{
    private const string Loop = "loop_", CommonModeLoop = "cmloop_";
    private const double HighestVoltage = 1e4;

    private static readonly string[] ChannelKeys = ["input", "output", "chop"];

    private static readonly string[] TerminalKeys = ["input", "output", "supply"];

    private static readonly string[] Keys =
    [
        .. ChannelKeys, "supply", "band", "common_mode", "impedance_at", "density_at", "rejection_at", "crosstalk_at", "thd_at",
        "thd_input", "common_mode_at", "electrode", "imbalance", "mismatch", "mismatch_by", "source_imbalance",
    ];

    public static AmplifierSetup Read(Deck deck, IReadOnlyDictionary<string, string> overrides)
    {
        IReadOnlyList<DeckCard> cards = deck.Cards("amplifier");
        var wiring = new Connectivity(deck.Elements);
        Dictionary<string, Setting> first = cards.Count > 0 ? Entries(cards[0]) : [];
        foreach (var (key, text) in overrides)
            first[key.ToLowerInvariant()] = new Setting(key.ToLowerInvariant(), text, null);

        if (cards.Count == 0 && !(first.ContainsKey("input") && first.ContainsKey("output")))
            throw Unnamed(deck, first);

        var setup = new AmplifierSetup { Channels = [ReadChannel(first, cards.Count > 0 ? cards[0] : null, wiring)] };
        foreach (Setting entry in first.Values)
            setup = entry.Read(() => Apply(setup, entry, wiring));

        foreach (DeckCard card in cards.Skip(1))
        {
            Dictionary<string, Setting> entries = Entries(card);
            if (entries.Keys.Except(ChannelKeys).FirstOrDefault() is { } key)
            {
                throw new InputException(card.Location,
                    $"A further .amplifier card adds a channel and takes only input, output and chop, not '{key}'."
                    + Spelling.Suggest(key, ChannelKeys));
            }
            Channel channel = ReadChannel(entries, card, wiring);
            // Overrides that name a further channel's input select that channel: the first card's then takes its place.
            bool selected = overrides.ContainsKey("input") && channel.Input.Intersect(setup.Channels[0].Input).Any();
            setup = setup with
            {
                Channels = selected
                    ? [setup.Channels[0] with { ChoppingFrequency = OverriddenClock(first) ?? channel.ChoppingFrequency },
                        .. setup.Channels.Skip(1), ReadChannel(Entries(cards[0]), cards[0], wiring)]
                    : [.. setup.Channels, channel],
            };
        }
        return setup;
    }

    private static InputException Unnamed(Deck deck, Dictionary<string, Setting> given)
    {
        if (deck.Elements.Count == 0)
            return new InputException(
                "The deck has no circuit at its top level. To measure one of its subcircuits, add --subckt NAME.");
        string[] missing = [.. TerminalKeys.Except(given.Keys)];
        Dictionary<string, string[]> likely = LikelyTerminals.Of(deck);
        var guesses = missing.Where(key => key != "supply" || likely.ContainsKey(key))
            .Select(key => (Key: key, Text: string.Join(',', likely.GetValueOrDefault(key, ["PLUS", "MINUS"])))).ToArray();
        string card = string.Join(' ', given.Values.Where(entry => TerminalKeys.Contains(entry.Key))
            .Select(entry => (entry.Key, entry.Text))
            .Concat(guesses).Select(pair => $"{pair.Key}={pair.Text}"));
        return new InputException(
            $"Nothing names the amplifier's {string.Join(" or ", missing.Except(["supply"]))}. Give --input and "
            + $"--output, or add a card to the deck. Going by its names and sources, that would be: .amplifier {card}")
            .Suggesting(guesses.SelectMany(pair => new[] { $"--{pair.Key}", pair.Text }));
    }

    private static double? OverriddenClock(Dictionary<string, Setting> entries) =>
        entries.GetValueOrDefault("chop") is { Card: null } entry ? entry.Frequency() : null;

    private static Dictionary<string, Setting> Entries(DeckCard card) => card.Words is [string stray, ..]
        ? throw new InputException(card.Location,
            $".amplifier takes key=value pairs, with commas in lists; '{stray}' is neither.")
        : card.Values.ToDictionary(pair => pair.Key, pair => new Setting(pair.Key, pair.Value, card));

    private static Channel ReadChannel(Dictionary<string, Setting> entries, DeckCard? card, Connectivity wiring)
    {
        Setting? clock = entries.GetValueOrDefault("chop");
        return new Channel(Port("input"), Port("output")) { ChoppingFrequency = clock?.Read(clock.Frequency) };

        IReadOnlyList<string> Port(string key)
        {
            if (entries.TryGetValue(key, out Setting? entry))
                return entry.Read(() => wiring.Port(entry.Items));
            throw new InputException(card!.Location, $"The .amplifier card names no {key}; add {key}=PLUS,MINUS.");
        }
    }

    private static AmplifierSetup Apply(AmplifierSetup setup, Setting entry, Connectivity wiring) => entry.Key switch
    {
        "input" or "output" or "chop" => setup,
        "supply" => setup with { Supplies = wiring.VoltageSources(entry.Items) },
        "band" => setup with { Band = entry.Band() },
        "common_mode" => setup with { CommonModeLevel = Setting.Volts(entry.Number()) },
        "impedance_at" => setup with { ImpedanceFrequency = entry.Frequency() },
        "density_at" => setup with { DensityFrequency = entry.Frequency() },
        "rejection_at" => setup with { RejectionFrequency = entry.Frequency() },
        "crosstalk_at" => setup with { CrosstalkFrequency = entry.Frequency() },
        "thd_at" => setup with { DistortionFrequency = entry.Frequency() },
        "thd_input" => setup with { DistortionInput = Setting.Volts(entry.Positive()) },
        "common_mode_at" => setup with { CommonModeFrequency = entry.Frequency() },
        "electrode" => setup with { Electrode = entry.Items is ["none"] ? null : Electrode.Parse(entry.Items, entry.Evaluate) },
        "imbalance" => setup with { ElectrodeImbalance = entry.Fraction(below: 2) },
        "mismatch" => setup with { MismatchedElements = wiring.ValuedElements(entry.Items) },
        "mismatch_by" => setup with { Mismatch = entry.Fraction(below: 1) },
        "source_imbalance" => setup with { SourceImbalance = entry.Number() == 0 ? 0 : entry.Positive() },
        _ when entry.Key.StartsWith(Loop, StringComparison.Ordinal) => WithLoop(setup, entry, wiring, commonMode: false),
        _ when entry.Key.StartsWith(CommonModeLoop, StringComparison.Ordinal) => WithLoop(setup, entry, wiring, commonMode: true),
        _ => throw new InputException(Spelling.Suggest(entry.Key, Keys) is { Length: > 0 } suggestion
            ? $"There is no such key.{suggestion}"
            : $"There is no such key. The keys are {string.Join(", ", Keys)}, {Loop}NAME and {CommonModeLoop}NAME."),
    };

    private static AmplifierSetup WithLoop(AmplifierSetup setup, Setting entry, Connectivity wiring, bool commonMode)
    {
        string name = entry.Key[(commonMode ? CommonModeLoop : Loop).Length..];
        if (name.Length == 0 || setup.Loops.Any(loop => loop.Name == name))
            throw new InputException("Each loop needs a name of its own, as in loop_servo=vp,vn.");
        if (entry.Items.Length is not (1 or 2))
            throw new InputException("A loop is cut by one or two 0 V sources.");
        return setup with { Loops = [.. setup.Loops, new FeedbackLoop(name, wiring.VoltageSources(entry.Items), commonMode)] };
    }

    /// <summary>One <c>key=value</c>. <paramref name="Card"/> is null for an override.</summary>
    private sealed record Setting(string Key, string Text, DeckCard? Card)
    {
        public string[] Items => [.. DeckCard.Split(Text)];

        /// <summary>Runs <paramref name="read"/>, saying in any complaint which key it is about.</summary>
        public T Read<T>(Func<T> read)
        {
            try
            {
                return read();
            }
            catch (InputException error) when (error.Location is null)
            {
                throw Card is null
                    ? new InputException($"--{Key.Replace('_', '-')} {Text}: {error.Message}")
                    : new InputException(Card.Location, $".amplifier {Key}={Text}: {error.Message}");
            }
        }

        public double Evaluate(string item)
        {
            if (item.EndsWith('%') && SpiceNumber.TryParse(item[..^1].TrimEnd(), out double percent))
                return percent / 100;
            double value = SpiceNumber.TryParse(item, out double number) ? number
                : Card is not null && item.Length > 0 ? Card.Evaluate(item) : double.NaN;
            return double.IsFinite(value) ? value : throw new InputException($"'{item}' is not a number.");
        }

        public double Number() => Items is [string item] ? Evaluate(item) : throw new InputException("Give one number.");

        public double Positive() => Number() is > 0 and var value ? value : throw new InputException("It must be above zero.");

        public double Frequency() => Positive() is >= Testbench.LowestFrequency and <= Testbench.HighestFrequency and var value
            ? value
            : throw new InputException("It must lie between 1 µHz and 1 THz.");

        public static double Volts(double value) =>
            Math.Abs(value) <= HighestVoltage ? value : throw new InputException("It must lie within ±10 kV.");

        public double Fraction(double below) => Number() is var value && value >= 0 && value < below
            ? value
            : throw new InputException($"It must be a fraction from 0 to under {below}, such as 0.01 or 1%.");

        public (double, double) Band()
        {
            if (Items is not [string low, string high])
                throw new InputException("Give two frequencies, LOW,HIGH.");
            return Testbench.Checked((Evaluate(low), Evaluate(high)));
        }
    }
}
