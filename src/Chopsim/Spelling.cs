using System.ComponentModel;

namespace Chopsim;

/// <summary>Suggests the name that a user probably meant.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Spelling
{
    /// <summary>Returns <c>" Did you mean 'x'?"</c> to append to a message, or nothing when no known name is close.</summary>
    public static string Suggest(string name, IEnumerable<string> known)
    {
        const int LongestName = 200;
        if (name.Length > LongestName)
            return "";
        string? best = null;
        int limit = Math.Clamp(name.Length / 3, 1, 3) + 1;
        foreach (string candidate in known)
        {
            if (Math.Abs(candidate.Length - name.Length) >= limit)
                continue;
            int distance = EditDistance(name.ToLowerInvariant(), candidate.ToLowerInvariant());
            if (distance < limit)
                (best, limit) = (candidate, distance);
        }
        return best is null ? "" : $" Did you mean '{best}'?";
    }

    // Swapping two neighbouring letters counts as one edit.
    private static int EditDistance(string a, string b)
    {
        int[,] edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }
                int replaced = edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(replaced, Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }
        return edits[a.Length, b.Length];
    }
}
