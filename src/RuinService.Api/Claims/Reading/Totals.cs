namespace RuinService.Api.Claims.Reading;

/// <summary>Takes out the rows that sum up others. One of them left in would be the largest claim by far.</summary>
/// <remarks>A label alone is not enough, since "Total" is also a kind of loss; nor is a sum alone, in a short list of round numbers.</remarks>
internal static class Totals
{
    private const int FewestUnmarked = 5;

    public static void Remove(List<Entry> entries, DecimalMark mark, Omissions omissions, List<string> warnings)
    {
        int lastUnlabelled = entries.FindLastIndex(entry => !entry.Labelled), kept = 0, inSection = 0;
        double whole = entries.Sum(entry => entry.Amount(mark)), all = 0, section = 0;
        int? doubtful = null;
        for (int i = 0; i < entries.Count; i++)
        {
            var entry = entries[i];
            double amount = entry.Amount(mark);
            bool marked = entry.Labelled || entry.Sparse;
            bool sumsAll = (Matches(amount, all) && kept >= (marked ? 2 : FewestUnmarked) && (marked || i >= lastUnlabelled))
                || (i == 0 && entries.Count > FewestUnmarked && Matches(amount, whole - amount));
            bool isTotal = entry.Date.IsDate ? sumsAll && (marked || kept >= 2 * FewestUnmarked)
                : sumsAll || (entry.Labelled && (entry.Sparse || (i > lastUnlabelled && lastUnlabelled >= 0))) || (marked && inSection >= (entry.Labelled ? 1 : 2) && Matches(amount, section));
            if (isTotal)
            {
                omissions.Add(Omissions.Total, entry.Line);
                (section, inSection) = (0, 0);
                continue;
            }

            doubtful ??= (entry.Labelled && !entry.Date.IsDate) || sumsAll ? entry.Line : null;
            (all, section, inSection) = (all + amount, section + amount, inSection + 1);
            entries[kept++] = entry;
        }

        entries.RemoveRange(kept, entries.Count - kept);
        if (doubtful is { } line)
        {
            warnings.Add($"Line {line} was counted as a claim, though it may be a total. If it is one, remove it.");
        }
    }

    // A total is often taken before the amounts are rounded.
    private static bool Matches(double amount, double sum) => sum != 0 && Math.Abs(amount - sum) <= 2e-4 * Math.Abs(sum);
}
