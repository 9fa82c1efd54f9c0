namespace RuinService.Api.Claims.Reading;

/// <summary>Rows that were not counted as claims, for one reason.</summary>
/// <param name="Reason">Why.</param>
/// <param name="Count">How many.</param>
/// <param name="Lines">The first ten, counted from 1.</param>
internal sealed record RowsLeftOut(string Reason, int Count, IReadOnlyList<int> Lines);

/// <summary>Counts the rows left out, by reason.</summary>
internal sealed class Omissions
{
    public const string Preamble = "a title or comment";
    public const string CommentedOut = "commented out";
    public const string Missing = "no amount";
    public const string Unreadable = "not a number";
    public const string Total = "a total or summary";
    public const string Zero = "zero";
    public const string Negative = "negative";
    public const string Positive = "positive, where claims are negative";
    public const string BelowThreshold = "below the threshold";

    private const int LinesShown = 10;

    private readonly OrderedDictionary<string, Tally> _tallies = [];

    public IReadOnlyList<RowsLeftOut> Rows => [.. _tallies.Select(pair => new RowsLeftOut(pair.Key, pair.Value.Count, pair.Value.Lines))];

    /// <summary>A sentence for each reason but titles, which lose no claim.</summary>
    public IEnumerable<string> Warnings => _tallies.Where(pair => pair.Key != Preamble).Select(pair =>
        $"{pair.Value.Count} {(pair.Value.Count == 1 ? "row was" : "rows were")} left out ({pair.Key}): {Places(pair.Key)}.");

    public void Add(string reason, int line, string text = "")
    {
        if (!_tallies.TryGetValue(reason, out var tally))
        {
            _tallies[reason] = tally = new Tally(text);
        }

        if (tally.Count++ < LinesShown)
        {
            tally.Lines.Add(line);
        }
    }

    public int Count(string reason) => _tallies.GetValueOrDefault(reason)?.Count ?? 0;

    public string Places(string reason)
    {
        var tally = _tallies[reason];
        var lines = tally.Lines.Select((line, i) => i == 0 && tally.FirstText.Length > 0 ? $"{line} ({Cell.Quote(tally.FirstText)})" : $"{line}");
        return $"line{(tally.Count > 1 ? "s" : "")} {string.Join(", ", lines)}{(tally.Count > LinesShown ? " and more" : "")}";
    }

    private sealed record Tally(string FirstText)
    {
        public int Count { get; set; }

        public List<int> Lines { get; } = [];
    }
}
