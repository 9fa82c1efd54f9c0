using System.Globalization;

namespace RuinService.Api.Claims.Reading;

/// <summary>The time that the dates of the claims cover.</summary>
/// <param name="From">The first day.</param>
/// <param name="To">The last day, included.</param>
internal sealed record Observation(DateOnly From, DateOnly To)
{
    private const double DaysInYear = 365.25;

    /// <summary>Whole calendar years count as such, whatever their leap days.</summary>
    public double Length => From.DayOfYear == 1 && To is { Month: 12, Day: 31 } ? To.Year - From.Year + 1 : (To.DayNumber - From.DayNumber + 1) / DaysInYear;

    /// <summary>Null, with a warning that names the cause and the choices, where the dates do not settle it.</summary>
    public static Observation? Of(List<Entry> entries, Column column, DateOrder? asked, List<string> warnings)
    {
        var readings = (asked is { } given ? [given] : Enum.GetValues<DateOrder>()).Select(order => new Reading(order, entries)).ToArray();
        var best = readings.MaxBy(reading => reading.Days.Length)!;
        if (Doubt(best, readings, entries, column) is { } doubt)
        {
            warnings.Add($"There is no claimRate, since {doubt}");
            return null;
        }

        if (best.Days.Length < entries.Count)
        {
            warnings.Add($"{entries.Count - best.Days.Length} of the rows have no date that can be read, the first on line {entries.Find(entry => entry.Date[best.Order] == 0).Line}. They count towards claimRate, as if they fell between the other dates.");
        }

        return best.Period;
    }

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{From:yyyy-MM-dd} to {To:yyyy-MM-dd}");

    private static string? Doubt(Reading best, Reading[] readings, List<Entry> entries, Column column)
    {
        const string OrYears = "years, the length of the observation.";
        if (best.Period is not { } period || 2 * best.Days.Length < entries.Count)
        {
            return $"most cells of column {column} are not dates that can be read. Write them as 2024-01-31, or give dateColumn, dateOrder or {OrYears}";
        }

        int stray = entries.FindIndex(entry => entry.Date[best.Order] == 0 && entry.Date.Dmy + entry.Date.Mdy > 0);
        if (readings.Length > 1 && stray >= 0 && best.Order != DateOrder.Ymd)
        {
            return $"column {column} mixes dates with the day first and the month first, as on line {entries[stray].Line}. Mend them, or give dateOrder=dmy, dateOrder=mdy or {OrYears}";
        }

        // Read with the year first, 15/01/21 turns days into years; that is a rival only where it gives the shorter time.
        var rivals = Array.FindAll(readings, other => other.Days.Length == best.Days.Length && other.Period != period && (other.Order != DateOrder.Ymd || other.Period!.Length < period.Length));
        if (rivals.Length > 0)
        {
            var choices = rivals.Prepend(best).Select(reading => $"dateOrder={reading.Order.ToString().ToLowerInvariant()} for {reading.Period}");
            return $"the dates in column {column}, such as {Cell.Quote(column.Example)}, are ambiguous. Give {string.Join(" or ", choices)}.";
        }

        int gap = best.Days.Zip(best.Days.Skip(1), (before, after) => after - before).DefaultIfEmpty().Max();
        return period.From == period.To ? $"every claim has the same date. Give {OrYears}"
            : best.Days.Length >= 20 && gap > Math.Max(366, period.Length * DaysInYear / 2) ? $"the dates run from {period} with {gap} days in a row that have no claim, so one may be mistyped. Mend it, or give {OrYears}"
            : null;
    }

    private sealed class Reading
    {
        public Reading(DateOrder order, List<Entry> entries)
        {
            Order = order;
            Days = [.. entries.Select(entry => entry.Date[order]).Where(day => day > 0)];
            Array.Sort(Days);
            Period = Days.Length == 0 ? null : new(DateOnly.FromDayNumber(Days[0]), DateOnly.FromDayNumber(entries.Max(entry => entry.Date[order] + entry.Date.Days - 1)));
        }

        public DateOrder Order { get; }

        public int[] Days { get; }

        public Observation? Period { get; }
    }
}
