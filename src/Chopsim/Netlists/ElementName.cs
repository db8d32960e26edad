namespace Chopsim.Netlists;

/// <summary>ngspice puts an element's letter before its path: <c>x1.m0</c> is its <c>m.x1.m0</c>.</summary>
internal static class ElementName
{
    public static string FromNgspice(string name) =>
        name is [not 'x' and var letter, '.', 'x', ..] && name.LastIndexOf('.') is > 1 and int dot
            && name.AsSpan(dot + 1).StartsWith(letter)
            ? name[2..] : name;

    public static string ToNgspice(string name) =>
        name.StartsWith('x') && name.LastIndexOf('.') is > 0 and int dot && dot + 1 < name.Length
            ? $"{name[dot + 1]}.{name}" : name;
}
