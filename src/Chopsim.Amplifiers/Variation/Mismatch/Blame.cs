using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Variation.Mismatch;

/// <summary>Gathers the sources' shares of a variance by device, and the devices by matched pair.</summary>
internal static class Blame
{
    // Smaller shares are left out. The two of a pair have the same size, and shares within this ratio.
    private const double Least = 1e-4, PairRatio = 1.5;

    public static (SpreadShare[] Devices, SpreadShare[] Pairs) Of(ChipModel model, double[] variances)
    {
        double total = variances.Sum();
        var devices = (
            from index in Enumerable.Range(0, variances.Length)
            let elements = model.Changed[index].Select(model.Elements.GetValueOrDefault).OfType<DeckElement>().ToArray()
            group (Elements: elements, Share: variances[index] / total) by Device(model.Sources[index].Name, elements) into device
            let share = device.Sum(each => each.Share)
            where share > Least
            orderby share descending
            let parts = device.SelectMany(each => each.Elements).Distinct().ToArray()
            select (Part: new SpreadShare(device.Key, share, parts is [{ Kind: 'm' or 'q' }]), Shape: Shape(parts))).ToList();
        SpreadShare[] alone = [.. devices.Select(device => device.Part)];

        List<SpreadShare> pairs = [];
        while (devices is [var (first, shape), ..])
        {
            devices.RemoveAt(0);
            // Of several alike, the partner is the one nearest in the hierarchy.
            SpreadShare? partner = devices.Where(each => each.Shape == shape && each.Part.Share * PairRatio > first.Share)
                .Select(each => each.Part).MaxBy(each => each.Name.AsSpan().CommonPrefixLength(first.Name));
            devices.RemoveAll(each => each.Part == partner);
            pairs.Add(partner is null
                ? first
                : new SpreadShare(Both(first.Name, partner.Name), first.Share + partner.Share, first.ShrinksWithArea));
        }
        return (alone, [.. pairs.OrderByDescending(pair => pair.Share)]);
    }

    // What the two paths share is written once, as in xa.{xinm,xinp}.x1.
    private static string Both(string one, string other)
    {
        string[][] paths = [.. new[] { one, other }.Order(StringComparer.Ordinal).Select(name => name.Split('.'))];
        int room = paths.Min(path => path.Length) - 1;
        int head = Enumerable.Range(0, room).TakeWhile(i => paths[0][i] == paths[1][i]).Count();
        int tail = Enumerable.Range(1, room - head).TakeWhile(i => paths[0][^i] == paths[1][^i]).Count();
        string middle = string.Join(',', paths.Select(path => string.Join('.', path[head..^tail])));
        return string.Join('.', [.. paths[0][..head], $"{{{middle}}}", .. paths[0][^tail..]]);
    }

    // A PDK wraps each transistor in a subcircuit, and that instance is the device that the designer placed.
    private static string Device(string draw, DeckElement[] elements)
    {
        string owner = draw.TrimStart('~').Split(':', '#')[0];
        bool isOwnLine = elements is [{ Name: var only }] && only == owner;
        bool isWrapped =
            elements is [{ Kind: 'm' or 'q', Name: var name }] && name.Contains("_fd_pr__", StringComparison.Ordinal);
        return (isOwnLine && !isWrapped) || owner.LastIndexOf('.') is not (> 0 and int dot) ? owner : owner[..dot];
    }

    private static string Shape(DeckElement[] elements) => string.Join(' ', elements.Select(each => (each.Kind, each.ModelName,
        (float?)each.Value, each.Multiplicity, each.Parameters.GetValueOrDefault("w"), each.Parameters.GetValueOrDefault("l"))));
}
