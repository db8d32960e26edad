namespace Chopsim.Netlists.Syntax;

/// <summary>
/// Splits a statement into words and <c>name=value</c> pairs. Commas and grouping parentheses separate words as blanks do;
/// braces, quotes and a function's parentheses hold a word together; a value runs on across blanks beside an operator.
/// </summary>
internal static class FieldSplitter
{
    private static readonly string[] ListOpeners =
        ["pulse", "sin", "sine", "pwl", "exp", "sffm", "am", "trnoise", "trrandom", "poly", "table", "dc", "ac"];

    public static Field[] Split(string text, SourceLocation location, bool isModel = false)
    {
        var fields = new List<Field>();
        for (int i = 0, depth = 0; i < text.Length;)
        {
            if (text[i] is ' ' or ',' or ')' or '=' || (text[i] == '(' && !OpensArithmetic(text, i)))
            {
                depth = Math.Max(0, depth + text[i++] switch { '(' => 1, ')' => -1, _ => 0 });
                if (depth > Limits.ExpressionDepth)
                    throw new InputException(location, $"Parentheses are nested past the limit of {Limits.ExpressionDepth}.");
                continue;
            }
            bool opensParameters = isModel
                && (fields.Count <= 2 || (fields.Count <= 4 && fields[2].Text.StartsWith("ako:", StringComparison.Ordinal)));
            int end = WordEnd(text, i, stopsAtParenthesis: opensParameters), next = SkipBlanks(text, end);
            if (next < text.Length && text[next] == '=' && fields.Count > 0)
            {
                int start = SkipBlanks(text, next + 1), stop = ValueEnd(text, start);
                fields.Add(new Field(text[i..end].ToLowerInvariant(), text[start..stop], location));
                i = stop;
            }
            else
            {
                fields.Add(new Field(null, text[i..end], location));
                i = end;
            }
        }
        return [.. fields];
    }

    /// <summary>The index after one character, or after the whole bracketed or quoted group that it opens.</summary>
    public static int SkipGroup(string text, int i)
    {
        char opener = text[i];
        if (opener is '\'' or '"' && (i == 0 || !char.IsLetterOrDigit(text[i - 1])))
            return text.IndexOf(opener, i + 1) is >= 0 and int close ? close + 1 : text.Length;
        if (opener is not ('(' or '{'))
            return i + 1;
        char closer = opener == '(' ? ')' : '}';
        for (int depth = 0; i < text.Length; i++)
        {
            depth += text[i] == opener ? 1 : text[i] == closer ? -1 : 0;
            if (depth == 0)
                return i + 1;
        }
        return text.Length;
    }

    // (a+b)*2 is a value; (a b) is a list.
    private static bool OpensArithmetic(string text, int i) =>
        (i == 0 || text[i - 1] != '(') && SkipGroup(text, i) is int end && end < text.Length && IsOperator(text[end]);

    private static int WordEnd(string text, int start, bool stopsAtParenthesis)
    {
        int i = start;
        while (i < text.Length && text[i] is not (' ' or ',' or ')' or '='))
        {
            if (text[i] == '(' && i > start && (stopsAtParenthesis || (i - start <= 8 && OpensList(text[start..i]))))
                break;
            i = SkipGroup(text, i);
        }
        return i;
    }

    private static bool OpensList(string word) => Array.IndexOf(ListOpeners, word.ToLowerInvariant()) >= 0;

    private static int ValueEnd(string text, int start)
    {
        int i = start;
        while (i < text.Length && text[i] != ')')
        {
            if (text[i] is not (' ' or ','))
            {
                i = SkipGroup(text, i);
                continue;
            }
            int next = SkipBlanks(text, i);
            bool comma = next < text.Length && text[next] == ',';
            next = comma ? SkipBlanks(text, next + 1) : next;
            if (next == text.Length || text[next] == ')' || i == start)
                break;
            bool joined = comma || IsOperator(text[i - 1]) || IsOperator(text[next])
                || (text[next] == '(' && char.IsLetter(text[i - 1]));
            if (!joined || StartsAssignment(text, next))
                break;
            i = next;
        }
        return i;
    }

    private static bool StartsAssignment(string text, int i)
    {
        if (!char.IsLetter(text[i]) && text[i] != '_')
            return false;
        while (i < text.Length && (char.IsLetterOrDigit(text[i]) || text[i] is '_' or '.'))
            i++;
        i = SkipBlanks(text, i < text.Length && text[i] == '(' ? SkipGroup(text, i) : i);
        return text.AsSpan(i) is ['='] or ['=', not '=', ..];
    }

    private static bool IsOperator(char c) =>
        c is '+' or '-' or '*' or '/' or '^' or '%' or '\\' or '?' or ':' or '<' or '>' or '=' or '!' or '&' or '|';

    private static int SkipBlanks(string text, int i)
    {
        while (i < text.Length && text[i] == ' ')
            i++;
        return i;
    }
}
