using System.Diagnostics;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Chopsim.Tests.Support;

/// <summary>Opens pages in headless Chromium.</summary>
internal static class Chromium
{
    /// <summary>
    /// Runs a function body in the finished page and returns its value. Any script error or blocked load fails.
    /// </summary>
    public static JsonElement Evaluate(string page, string script, bool dark = false)
    {
        using var folder = new ScratchFolder();
        const string Watch = """
            <script>
            const faults = [];
            addEventListener("error", event => faults.push(event.message ?? "a load failed"), true);
            addEventListener("securitypolicyviolation", event => faults.push(event.blockedURI));
            </script>
            """;
        string probe = $$"""
            <script>
            addEventListener("load", () => {
              let value;
              try { value = (() => { {{script}} })(); } catch (error) { faults.push(String(error)); }
              document.documentElement.innerHTML = "<output></output>";
              document.querySelector("output").textContent = JSON.stringify({ faults, value });
            });
            </script>
            """;
        string path = folder.Write("page.html", page.Replace("</title>", "</title>" + Watch) + probe);
        string theme = $"--blink-settings=preferredColorScheme={(dark ? 0 : 1)}";
        string dom = Run(folder, "--dump-dom", theme, new Uri(path).AbsoluteUri);
        Match output = Regex.Match(dom, "<output>(.*)</output>");
        Assert.True(output.Success, $"Chromium gave no result:\n{dom}");
        var result = JsonElement.Parse(WebUtility.HtmlDecode(output.Groups[1].Value));
        Assert.Empty(result.GetProperty("faults").EnumerateArray().Select(fault => fault.ToString()));
        return result.GetProperty("value");
    }

    private static string Run(ScratchFolder folder, params string[] arguments)
    {
        string[] flags =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--window-size=1200,900",
            $"--user-data-dir={folder.PathOf("profile")}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ];
        var start = new ProcessStartInfo(Prerequisite.Program("chromium"), [.. flags, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(3)))
            process.Kill(entireProcessTree: true);
        return output.Result + errors.Result;
    }
}
