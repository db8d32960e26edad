namespace Chopsim.Amplifiers.Recordings.Wfdb;

/// <summary>Decodes the FLAC streams (RFC 9639) of formats 508, 516 and 524, a block at a time.</summary>
internal sealed class FlacDecoder : IDisposable
{
    private const int LeftSide = 8, SideRight = 9, MidSide = 10;

    // Fixed prediction of order n assumes that the n-th difference is zero.
    private static readonly int[][] FixedPredictors = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]];

    private readonly string path;
    private readonly FileStream file;
    private ulong cache;
    private int cached;
    private ushort crc;

    public FlacDecoder(string path)
    {
        this.path = path;
        file = File.OpenRead(path);
        try
        {
            Require(Take(32) == 0x664c6143, "it does not start with 'fLaC'");
            for (bool last = false; !last;)
            {
                last = Take(1) == 1;
                long type = Take(7), end = Take(24) + file.Position;
                if (type == 0)
                {
                    // STREAMINFO, past its limits on block and frame size and its sample rate, which WFDB does not use.
                    file.Position += 12;
                    Take(4);
                    (Channels, Bits, Samples) = ((int)Take(3) + 1, (int)Take(5) + 1, Take(36));
                }
                file.Position = end;
            }
        }
        catch
        {
            file.Dispose();
            throw;
        }
        Block = [.. Enumerable.Range(0, Channels).Select(_ => new int[1 << 16])];
    }

    public int Channels { get; }
    public int Bits { get; }

    /// <summary>Samples in each channel; 0 if the encoder did not know.</summary>
    public long Samples { get; }

    /// <summary>The latest block, by channel.</summary>
    public int[][] Block { get; }

    /// <summary>Decodes the next block and returns its length, or 0 at the end.</summary>
    public int ReadBlock()
    {
        if (file.ReadByte() is not (>= 0 and int first))
            return 0;
        crc = 0;
        Accept(first);
        Require(Take(15) == 0x7ffc, "a frame has no sync code");
        Take(1);
        int size = (int)Take(4), rate = (int)Take(4), assignment = (int)Take(4);
        Take(4);
        // The frame's number is coded like UTF-8: the first byte's leading ones count its bytes.
        for (int bytes = byte.LeadingZeroCount((byte)~Take(8)); bytes > 1; bytes--)
            Take(8);
        int length = size switch
        {
            0 => 0,
            1 => 192,
            <= 5 => 144 << size,
            6 => (int)Take(8) + 1,
            7 => (int)Take(16) + 1,
            _ => 1 << size,
        };
        Take(rate switch { 12 => 8, 13 or 14 => 16, _ => 0 });
        // The header's own CRC; the frame's covers the same bytes.
        Take(8);
        int channels = assignment < LeftSide ? assignment + 1 : 2;
        Require(length > 0 && assignment <= MidSide && channels == Channels, "a frame header is invalid");

        int side = assignment switch { LeftSide or MidSide => 1, SideRight => 0, _ => -1 };
        for (int channel = 0; channel < Channels; channel++)
            ReadSubframe(Block[channel].AsSpan(0, length), channel == side ? Bits + 1 : Bits);
        Take(cached);
        Take(16);
        Require(crc == 0, "a frame fails its CRC");
        for (int i = 0; side >= 0 && i < length; i++)
        {
            int a = Block[0][i], b = Block[1][i], sum = a << 1 | b & 1;
            (Block[0][i], Block[1][i]) = assignment switch
            {
                LeftSide => (a, a - b),
                SideRight => (a + b, b),
                _ => ((sum + b) >> 1, (sum - b) >> 1),
            };
        }
        return length;
    }

    public void Dispose() => file.Dispose();

    private void ReadSubframe(Span<int> samples, int bits)
    {
        int type = (int)Take(7), wasted = Take(1) == 1 ? Zeros() + 1 : 0;
        bits -= wasted;
        // The samples stored as they are: one for a constant, all of a verbatim subframe, or a predictor's history.
        int plain = type switch { 0 => 1, 1 => samples.Length, >= 8 and <= 12 => type - 8, >= 32 and < 64 => type - 31, _ => -1 };
        Require(bits > 0 && plain >= 0 && plain <= samples.Length, "a subframe header is invalid");
        foreach (ref int sample in samples[..plain])
            sample = Signed(bits);
        if (type == 0)
            samples.Fill(samples[0]);
        if (type >= 8)
        {
            int[] weights = type < 32 ? FixedPredictors[plain] : new int[plain];
            int shift = 0;
            if (type >= 32)
            {
                int precision = (int)Take(4) + 1;
                shift = Signed(5);
                foreach (ref int weight in weights.AsSpan())
                    weight = Signed(precision);
            }
            ReadResiduals(samples, plain);
            for (int i = plain; i < samples.Length; i++)
            {
                long prediction = 0;
                for (int k = 0; k < weights.Length; k++)
                    prediction += (long)weights[k] * samples[i - 1 - k];
                samples[i] += (int)(prediction >> shift);
            }
        }
        foreach (ref int sample in samples)
            sample <<= wasted;
    }

    private void ReadResiduals(Span<int> samples, int start)
    {
        int parameterBits = 4 + (int)Take(2), order = (int)Take(4), length = samples.Length >> order;
        Require(parameterBits <= 5 && length << order == samples.Length && length >= start, "a residual header is invalid");
        for (int end = length, i = start; end <= samples.Length; end += length)
        {
            int parameter = (int)Take(parameterBits);
            int escaped = parameter == (1 << parameterBits) - 1 ? (int)Take(5) : -1;
            for (; i < end; i++)
            {
                if (escaped >= 0)
                {
                    samples[i] = Signed(escaped);
                    continue;
                }
                long folded = (long)Zeros() << parameter | Take(parameter);
                samples[i] = (int)(folded >> 1 ^ -(folded & 1));
            }
        }
    }

    private int Zeros()
    {
        int count = 0;
        while (Take(1) == 0)
            count++;
        return count;
    }

    private int Signed(int bits) => (int)(Take(bits) << (64 - bits) >> (64 - bits));

    private long Take(int bits)
    {
        while (cached < bits)
            Accept(file.ReadByte() is >= 0 and int next ? next : throw new InputException($"{path}: the file is truncated."));
        cached -= bits;
        return (long)(cache >> cached) & ((1L << bits) - 1);
    }

    private void Accept(int next)
    {
        (cache, cached) = (cache << 8 | (uint)next, cached + 8);
        crc ^= (ushort)(next << 8);
        for (int bit = 0; bit < 8; bit++)
            crc = (ushort)(crc << 1 ^ (crc >> 15) * 0x8005);
    }

    private void Require(bool condition, string cause)
    {
        if (!condition)
            throw new InputException($"{path}: the FLAC stream is damaged near byte {file.Position}: {cause}.");
    }
}
