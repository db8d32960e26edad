using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Chopsim.Scripting.Language;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Files;

/// <summary>Writes SPICE 3 raw files, as ngspice, xschem and the waveform viewers read them.</summary>
internal static class RawFile
{
    public static bool IsAscii(Workspace workspace) => workspace.Variables.Word("filetype") == "ascii";

    /// <summary>Writes one plot; a file may hold several, one after another.</summary>
    public static void Write(Stream stream, DataPlot plot, List<Vector> vectors, bool ascii, CancellationToken cancellation)
    {
        if (vectors.Count == 0)
            return;
        int points = vectors.Max(vector => vector.Count);
        bool complex = vectors.Exists(vector => vector.Imaginary is not null);
        using var text = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };
        text.WriteLine($"Title: {plot.Title}");
        text.WriteLine($"Date: {DateTime.Now.ToString("ddd MMM dd HH:mm:ss  yyyy", CultureInfo.InvariantCulture)}");
        text.WriteLine($"Plotname: {plot.Kind}\nFlags: {(complex ? "complex" : "real")}");
        text.WriteLine($"No. Variables: {vectors.Count}\nNo. Points: {points}\nVariables:");
        foreach (var (index, vector) in vectors.Index())
        {
            string grid = vector.Type == "frequency" && vector.Real[0] > 0 ? " grid=3" : "",
                length = vector.Count < points ? $" dims={vector.Count}" : "";
            text.WriteLine($"\t{index}\t{vector.Label.Replace(" ", "", StringComparison.Ordinal)}\t{vector.Type}{grid}{length}");
        }
        text.WriteLine(ascii ? "Values:" : "Binary:");
        text.Flush();
        int size = complex ? 16 : 8;
        byte[] row = new byte[vectors.Count * size];
        int[] lengths = [.. vectors.Select(vector => vector.Count)];
        for (int point = 0; point < points; point++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (ascii)
                text.Write($" {point}");
            for (int i = 0; i < vectors.Count; i++)
            {
                // Short vectors are padded with zeros.
                var (real, imaginary) = point < lengths[i] ? (vectors[i].Real[point], vectors[i].Imaginary?[point] ?? 0) : (0, 0);
                if (ascii)
                {
                    text.Write($"\t{NumberText.Scientific(real, 15)}");
                    text.WriteLine(complex ? $",{NumberText.Scientific(imaginary, 15)}" : "");
                    continue;
                }
                BinaryPrimitives.WriteDoubleLittleEndian(row.AsSpan(i * size), real);
                if (complex)
                    BinaryPrimitives.WriteDoubleLittleEndian(row.AsSpan(i * size + 8), imaginary);
            }
            if (ascii)
                text.WriteLine();
            else
                stream.Write(row);
        }
    }
}
