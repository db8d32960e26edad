using static System.Buffers.Binary.BinaryPrimitives;

namespace Chopsim.Amplifiers.Recordings.Wfdb;

/// <summary>A storage format, which packs <paramref name="GroupSamples"/> codes into <paramref name="GroupBytes"/>.</summary>
internal sealed record WfdbFormat(int Number, int Bits, int GroupBytes, int GroupSamples)
{
    private static readonly WfdbFormat[] All =
    [
        new(8, 8, 1, 1), new(16, 16, 2, 1), new(24, 24, 3, 1), new(32, 32, 4, 1), new(61, 16, 2, 1), new(80, 8, 1, 1),
        new(160, 16, 2, 1), new(212, 12, 3, 2), new(310, 10, 4, 3), new(311, 10, 4, 3),
        new(508, 8, 0, 0), new(516, 16, 0, 0), new(524, 24, 0, 0),
    ];

    public bool IsFlac => GroupBytes == 0;

    /// <summary>Format 8 stores the change from the signal's previous sample.</summary>
    public bool IsDifference => Number == 8;

    /// <summary>The code of a missing sample: the most negative one, except that differences have none.</summary>
    public long Missing => IsDifference ? long.MinValue : -1L << (Bits - 1);

    public static WfdbFormat Of(WfdbSignal signal) => Array.Find(All, format => format.Number == signal.Format)
        ?? throw new InputException(signal.Location,
            $"there is no storage format {signal.Format}, only {string.Join(", ", All.Select(format => format.Number))}.");

    /// <summary>How many whole samples a file holds. In format 310, three bytes hold only one.</summary>
    public long SamplesIn(long bytes) => bytes / GroupBytes * GroupSamples
        + (GroupSamples == 1 ? 0 : Math.Min(bytes % GroupBytes * 8 / Bits, Number == 310 ? 1 : 2));

    /// <summary>Decodes whole groups.</summary>
    public void Unpack(ReadOnlySpan<byte> bytes, Span<int> codes)
    {
        for (int i = 0; !bytes.IsEmpty; i += GroupSamples, bytes = bytes[GroupBytes..])
        {
            switch (Number)
            {
                case 212:
                    codes[i] = Signed(bytes[0] | bytes[1] << 8);
                    codes[i + 1] = Signed(bytes[2] | bytes[1] >> 4 << 8);
                    break;
                case 310:
                    int low = ReadUInt16LittleEndian(bytes), high = ReadUInt16LittleEndian(bytes[2..]);
                    (codes[i], codes[i + 1], codes[i + 2]) =
                        (Signed(low >> 1), Signed(high >> 1), Signed(low >> 11 | high >> 11 << 5));
                    break;
                case 311:
                    int word = ReadInt32LittleEndian(bytes);
                    (codes[i], codes[i + 1], codes[i + 2]) = (Signed(word), Signed(word >> 10), Signed(word >> 20));
                    break;
                default:
                    codes[i] = Number switch
                    {
                        8 => (sbyte)bytes[0],
                        16 => ReadInt16LittleEndian(bytes),
                        24 => Signed(bytes[0] | bytes[1] << 8 | bytes[2] << 16),
                        32 => ReadInt32LittleEndian(bytes),
                        61 => ReadInt16BigEndian(bytes),
                        80 => bytes[0] - 128,
                        _ => ReadUInt16LittleEndian(bytes) - 32768,
                    };
                    break;
            }
        }
    }

    private int Signed(int lowBits) => lowBits << (32 - Bits) >> (32 - Bits);
}
