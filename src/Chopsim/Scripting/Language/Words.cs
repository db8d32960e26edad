using System.Text;

namespace Chopsim.Scripting.Language;

/// <summary>Splits a command's text as a shell would.</summary>
internal static class Words
{
    /// <summary>Splits at blanks outside quotes, and drops the quotes.</summary>
    public static List<string> Split(string text)
    {
        List<string> words = [];
        for (int position = 0; Next(text, ref position) is { } word;)
            words.Add(word);
        return words;
    }

    /// <summary>The first word, and the text after it.</summary>
    public static (string Word, string After) First(string text)
    {
        int position = 0;
        return (Next(text, ref position) ?? "", text[position..].Trim());
    }

    /// <summary>Takes a final <c>&gt; file</c> or <c>&gt;&gt; file</c> off a command.</summary>
    public static (string Text, string? File, bool Append) Redirection(string text)
    {
        bool quoted = false;
        for (int i = 0, depth = 0; i < text.Length; i++)
        {
            quoted ^= text[i] == '"';
            depth += quoted ? 0 : text[i] == '(' ? 1 : text[i] == ')' ? -1 : 0;
            if (text[i] != '>' || quoted || depth > 0 || (i > 0 && text[i - 1] is '-' or '=' or '<'))
                continue;
            bool append = text.AsSpan(i).StartsWith(">>");
            var (file, after) = First(text[(i + (append ? 2 : 1))..].TrimStart('&'));
            return file.Length > 0
                ? ($"{text[..i]}{after}".Trim(), file, append) : throw new CommandException("'>' needs a file name.");
        }
        return (text, null, false);
    }

    private static string? Next(string text, ref int position)
    {
        while (position < text.Length && text[position] == ' ')
            position++;
        if (position == text.Length)
            return null;
        var word = new StringBuilder();
        for (; position < text.Length && text[position] != ' '; position++)
        {
            char letter = text[position];
            if ((letter == '"' || (letter == '\'' && word.Length == 0))
                && text.IndexOf(letter, position + 1) is >= 0 and int close)
            {
                word.Append(text, position + 1, close - position - 1);
                position = close;
            }
            else
            {
                word.Append(letter);
            }
        }
        return word.ToString();
    }
}
