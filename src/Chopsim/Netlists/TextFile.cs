using System.ComponentModel;
using System.Text;
using System.Text.Unicode;

namespace Chopsim.Netlists;

/// <summary>Decodes text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class TextFile
{
    private const int BufferSize = 1 << 16;

    // A file edited on two machines can hold both, so the choice is made byte by byte.
    private static readonly Encoding Utf8Or1252 =
        Encoding.GetEncoding(65001, EncoderFallback.ReplacementFallback, new Windows1252());

    /// <summary>Reads a whole file, which may be a pipe.</summary>
    /// <exception cref="InputException">The file cannot be read, or has more than <paramref name="maxBytes"/> bytes.</exception>
    public static string Read(string path, int maxBytes = 256 << 20) => Decode(ReadBytes(path, maxBytes));

    /// <summary>Decodes a whole text, dropping its byte-order mark.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        var (encoding, mark) = Declared(bytes);
        return (encoding ?? Utf8Or1252).GetString(bytes[mark..]);
    }

    /// <summary>Opens a file of any size for reading piece by piece.</summary>
    /// <exception cref="InputException">The file cannot be read.</exception>
    public static StreamReader Open(string path) => Open(Guarded(path, () => File.OpenRead(path)));

    /// <summary>Reads a stream from its position, and owns it.</summary>
    public static StreamReader Open(Stream stream)
    {
        if (!stream.CanSeek)
        {
            using Stream pipe = stream;
            stream = new MemoryStream();
            pipe.CopyTo(stream);
            stream.Position = 0;
        }
        long start = stream.Position;
        byte[] buffer = new byte[4];
        var head = buffer.AsSpan(0, stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
        var (encoding, mark) = Declared(head);
        stream.Position = start + mark;
        return new StreamReader(stream, encoding ?? Utf8Or1252, detectEncodingFromByteOrderMarks: false, BufferSize);
    }

    /// <summary>A whole file as UTF-8 without a mark. A file that already is so is neither copied nor decoded.</summary>
    internal static ReadOnlyMemory<byte> ReadUtf8(string path, int maxBytes)
    {
        byte[] bytes = ReadBytes(path, maxBytes);
        return Declared(bytes).Encoding is null && Utf8.IsValid(bytes) ? bytes : Encoding.UTF8.GetBytes(Decode(bytes));
    }

    private static byte[] ReadBytes(string path, int maxBytes) => Guarded(path, () =>
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        long length = stream.CanSeek ? stream.Length : 0;
        if (length > 0 && length <= maxBytes)
        {
            byte[] bytes = GC.AllocateUninitializedArray<byte>((int)length);
            stream.ReadExactly(bytes);
            return bytes;
        }
        using var copy = new MemoryStream();
        byte[] buffer = new byte[BufferSize];
        for (int count; length <= maxBytes && (count = stream.Read(buffer)) > 0; length += count)
            copy.Write(buffer, 0, count);
        return length <= maxBytes ? copy.ToArray()
            : throw new InputException($"'{path}' is larger than the limit of {maxBytes / 1048576.0:0.###} MB.");
    });

    private static T Guarded<T>(string path, Func<T> read)
    {
        if (Directory.Exists(path))
            throw new InputException($"'{path}' is a folder, not a file.");
        try
        {
            return read();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"There is no file '{path}'.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot read '{path}': {error.Message}");
        }
    }

    // UTF-16 without a mark shows itself by the zero half of its Latin letters.
    private static (Encoding? Encoding, int Mark) Declared(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (Utf8Or1252, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0),
        [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
        _ => (null, 0),
    };

    /// <summary>Reads the bytes that are not UTF-8.</summary>
    private sealed class Windows1252 : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Pending();

        private sealed class Pending : DecoderFallbackBuffer
        {
            private string text = "";
            private int next;

            public override int Remaining => text.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (text, next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

            public override bool MovePrevious() => next > 0 && --next >= 0;
        }
    }
}
