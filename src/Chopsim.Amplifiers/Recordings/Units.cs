namespace Chopsim.Amplifiers.Recordings;

/// <summary>Units as recorders spell them. Case is ignored: nobody records megavolts, so MV is a millivolt in capitals.</summary>
internal static class Units
{
    /// <summary>Volts per unit, or null if it is no voltage.</summary>
    public static double? Volts(string unit) => Plain(unit) switch
    {
        "kv" => 1e3,
        "v" or "volt" or "volts" or "voltage" => 1,
        "mv" or "millivolt" or "millivolts" or "mvolt" or "mvolts" => 1e-3,
        "uv" or "microvolt" or "microvolts" or "uvolt" or "uvolts" or "microv" or "muv" or "mikrovolt" => 1e-6,
        "nv" or "nanovolt" or "nanovolts" => 1e-9,
        "pv" => 1e-12,
        _ => null,
    };

    /// <summary>Seconds per unit, or null if it is no time.</summary>
    public static double? Seconds(string unit) => Plain(unit) switch
    {
        "h" or "hr" or "hour" or "hours" => 3600,
        "min" or "minute" or "minutes" => 60,
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "ms" or "msec" or "millis" or "millisecond" or "milliseconds" or "millisec" => 1e-3,
        "us" or "usec" or "micros" or "microsecond" or "microseconds" or "microsec" => 1e-6,
        "ns" or "nsec" or "nanosecond" or "nanoseconds" => 1e-9,
        "ps" => 1e-12,
        _ => null,
    };

    // The micro sign, Greek mu and its capital; "Â" is what remains of a UTF-8 micro sign read as Windows-1252.
    private static string Plain(string unit) =>
        unit.Trim().Replace("Â", "").Replace('\u00b5', 'u').Replace('\u03bc', 'u').Replace('\u039c', 'u').ToLowerInvariant();
}
