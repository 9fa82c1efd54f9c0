using System.Text.RegularExpressions;
using static System.FormattableString;

namespace RuinService.Api.Rendering;

/// <summary>Lays curves out as a chart: a panel for each unit, names in words, and logarithms where values span orders of magnitude.</summary>
internal static partial class CurveChart
{
    private const string Probability = "Probability";

    private static readonly Dictionary<string, string> Approximations = new()
    {
        ["lundbergBound"] = "Lundberg bound",
        ["cramerLundberg"] = "Cramér-Lundberg",
        ["diffusion"] = "Diffusion",
        ["correctedDiffusion"] = "Corrected diffusion",
        ["deVylder"] = "De Vylder",
        ["heavyTail"] = "Heavy tail",
    };

    public static Chart Of(CurveTable table)
    {
        int[] order = [.. Enumerable.Range(0, table.Axis.Values.Count).OrderBy(i => table.Axis.Values[i])];
        double[] x = Array.ConvertAll(order, i => table.Axis.Values[i]);
        NamedCurve headline = table.Curves[0];

        // A key that every curve has goes under the title, and leaves the legend short.
        string[] shared = [.. headline.Keys.Where(key => !key.StartsWith("deficit", StringComparison.Ordinal) && table.Curves.All(curve => curve.Keys.Contains(key)))];
        Line Draw(NamedCurve curve, bool named)
        {
            string keys = string.Join(", ", curve.Keys.Except(shared));
            string label = keys.Length == 0 ? Words(curve.Name) : named ? $"{Words(curve.Name)}{(curve.Name.StartsWith("deficit", StringComparison.Ordinal) ? "" : ",")} {keys}" : Capitalised(keys);
            var stroke = ReferenceEquals(curve, headline) ? Stroke.Headline : Approximations.ContainsKey(curve.Name) ? Stroke.Approximation : Stroke.Plain;
            return new Line(label, x, Array.ConvertAll(order, i => curve.Values[i]), stroke)
            {
                IsMinor = curve.Keys is [.., string last] && last.StartsWith("state", StringComparison.Ordinal),
                Band = table.Simulation is not null && stroke == Stroke.Headline && curve.Errors is { } errors ? Array.ConvertAll(order, i => errors[i]) : null,
            };
        }

        var panels = table.Curves.GroupBy(curve => Unit(curve.Name)).Select(group =>
        {
            bool named = group.Any(curve => curve.Name != group.First().Name);
            Line[] lines = [.. group.Select(curve => Draw(curve, named))];
            return new Panel(named ? group.Key : Words(group.First().Name), lines, Log: group.Key is Probability or "gerberShiu" && SpansOrders(lines));
        });
        string method = table.Simulation is { } run ? Invariant($"{table.Method}, {run.Paths} paths, seed {run.Seed}; the band is the 95% interval") : table.Method ?? "";
        return new Chart(Title(headline.Name), AxisWords(table.Axis.Name), [.. panels])
        {
            Subtitle = Capitalised(string.Join("; ", shared.Concat(method.Length > 0 ? [$"method: {method}"] : []))),
            LogAxis = x.Length > 2 && x[0] > 0 && x[^1] >= 30 * x[0] && x[x.Length / 2] < x[^1] / 5,
            Notes = table.Warnings,
        };
    }

    // Logarithms help where a linear scale would press a good part of the points against the axis.
    private static bool SpansOrders(Line[] lines)
    {
        var values = lines.Where(line => line.Stroke != Stroke.Approximation).SelectMany(line => line.Y).Where(value => value > 0);
        var (least, _, most) = Scale.Extent(values);
        return most >= 50 * least && 4 * values.Count(value => value < most / 20) >= values.Count();
    }

    private static string Unit(string name) => name.StartsWith("ruin", StringComparison.Ordinal) || name.StartsWith("deficit", StringComparison.Ordinal) || Approximations.ContainsKey(name) ? Probability : name;

    private static string Title(string name) => name switch
    {
        "deficitExceeds" or "deficitWithin" => "Severity of ruin",
        "kappa" => "The cumulant κ(α)",
        _ => Words(name),
    };

    private static string Words(string name) => name switch
    {
        "gerberShiu" => "Gerber-Shiu function",
        "cramerConstant" => "Cramér constant",
        "kappa" => "κ(α)",
        "deficitExceeds" => "Above",
        "deficitWithin" => "Within",
        _ => Approximations.GetValueOrDefault(name) ?? Capitalised(WordStart().Replace(name, " ").ToLowerInvariant()),
    };

    private static string AxisWords(string name) => name switch
    {
        "surplus" => "Initial surplus",
        "target" => "Target ruin probability",
        "alpha" => "α",
        _ => Words(name.Replace("/model/", "", StringComparison.Ordinal).Replace('/', ' ').Trim()),
    };

    private static string Capitalised(string text) => text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    [GeneratedRegex("(?<=[a-z])(?=[A-Z])")]
    private static partial Regex WordStart();
}
