using System.Globalization;
using System.Text.RegularExpressions;

namespace RuinService.Api.Claims.Reading;

/// <summary>The day that a cell names under each order of day, month and year, as a day number; 0 where it names none.</summary>
/// <param name="Dmy">Day first.</param>
/// <param name="Mdy">Month first.</param>
/// <param name="Ymd">Year first.</param>
/// <param name="Days">How many days it covers: more than 1 for a month or a year.</param>
internal readonly partial record struct DateText(int Dmy, int Mdy, int Ymd, int Days = 1)
{
    // In English, German, French, Spanish, Italian, Dutch and the Nordic languages. Any start of three letters or more will do.
    private static readonly string[][] Months = Array.ConvertAll(
        [
            "january januari jänner janvier enero gennaio", "february februari février fevrier febrero febbraio", "march märz mrz mars marzo maart mrt marts",
            "aprile avril abril", "mayo mai maj mei maggio", "june juni juin junio giugno", "july julio juillet luglio", "augustus augusti août aout agosto",
            "september septembre septiembre settembre", "october oktober octobre octubre ottobre", "november novembre noviembre",
            "december dezember décembre decembre diciembre dicembre desember",
        ],
        names => names.Split(' '));

    public bool IsDate => Dmy + Mdy + Ymd > 0;

    public int this[DateOrder order] => order switch { DateOrder.Dmy => Dmy, DateOrder.Mdy => Mdy, _ => Ymd };

    /// <summary>A date spelled with separators or the name of a month. A time of day after it is ignored.</summary>
    public static DateText Parse(ReadOnlySpan<char> text)
    {
        if (text.Length is < 6 or > 48)
        {
            return default;
        }

        if (text.Contains(':'))
        {
            foreach (var time in TimeOfDay().EnumerateMatches(text))
            {
                return Parse(text[..time.Index]);
            }
        }

        int cut = text.IndexOfAnyExceptInRange('0', '9');
        return (cut > 0 && text[cut] is '-' or '/' or '.' ? Numeric(text, text[cut]) : null) ?? Worded(text.ToString());
    }

    /// <summary>A number in a column known to hold dates: a year, a spreadsheet's serial number, yymmdd, yyyymm or yyyymmdd.</summary>
    public static DateText FromNumber(double number)
    {
        int n = number is > 0 and < 1e8 ? (int)number : 0;
        return n switch
        {
            > 1900 and <= 2100 when n == number => Certain(Day(n, 1, 1), DateTime.IsLeapYear(n) ? 366 : 365),
            >= 10_000 and < 73_000 => Certain(DateOnly.FromDateTime(DateTime.FromOADate(n)).DayNumber),
            >= 195_001 and <= 199_912 or >= 201_301 and <= 209_912 => Month(n / 100, n % 100),
            >= 100_000 and < 1_000_000 => Certain(Day(Century(n / 10_000), n / 100 % 100, n % 100)),
            _ => Certain(Day(n / 10_000, n / 100 % 100, n % 100)),
        };
    }

    private static DateText? Numeric(ReadOnlySpan<char> text, char separator)
    {
        Span<Range> parts = stackalloc Range[4];
        Span<int> n = stackalloc int[4];
        int count = text.Split(parts, separator, StringSplitOptions.TrimEntries);
        for (int i = 0; i < count; i++)
        {
            if (text[parts[i]].Length is 3 or > 4 || !int.TryParse(text[parts[i]], NumberStyles.None, CultureInfo.InvariantCulture, out n[i]))
            {
                return null;
            }
        }

        return (count, text[parts[0]].Length, text[parts[count - 1]].Length) switch
        {
            (2, 4, 2) when separator != '.' => Month(n[0], n[1]),
            (2, <= 2, 4) when separator != '.' => Month(n[1], n[0]),
            (3, 4, <= 2) => Certain(Day(n[0], n[1], n[2])),

            // Nobody puts the month first between dots.
            (3, <= 2, 4) when separator == '.' => Certain(Day(n[2], n[1], n[0])),
            (3, <= 2, 2 or 4) => new DateText(Day(Century(n[2]), n[1], n[0]), separator == '.' ? 0 : Day(Century(n[2]), n[0], n[1]), Day(Century(n[0]), n[1], n[2])),
            _ => default(DateText),
        };
    }

    private static DateText Worded(string text)
    {
        var match = WordedDate().Match(text);
        if (!match.Success)
        {
            return default;
        }

        string name = match.Groups["month"].Value;
        int month = 1 + Array.FindIndex(Months, names => names.Any(whole => whole.StartsWith(name, StringComparison.OrdinalIgnoreCase)));
        return match.Groups["n"].Captures.Select(number => int.Parse(number.ValueSpan, CultureInfo.InvariantCulture)).ToArray() switch
        {
            [> 1000 and var year] => Month(year, month),
            [> 1000 and var year, var day] => Certain(Day(year, month, day)),
            [var day, var year] => Certain(Day(Century(year), month, day)),
            _ => default,
        };
    }

    private static DateText Certain(int day, int days = 1) => new(day, day, day, days);

    private static DateText Month(int year, int month) => Day(year, month, 1) is > 0 and int day ? Certain(day, DateTime.DaysInMonth(year, month)) : default;

    private static int Century(int year) => year >= 100 ? year : year + (year < 50 ? 2000 : 1900);

    // 1900 and 9999 stand for "unknown" in many systems.
    private static int Day(int year, int month, int day) =>
        year is > 1900 and <= 2200 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month) ? new DateOnly(year, month, day).DayNumber : 0;

    [GeneratedRegex(@"(T|,? +)[0-9]{1,2}:[0-9]{2}")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(@"^(\p{L}{2,10}\.?,? )??((?<n>[0-9]{1,4})(st|nd|rd|th|er)?[-./ ]*(de |of )?)?(?<month>\p{L}{3,10})[-./, ]*(de )?((?<n>[0-9]{1,2})(st|nd|rd|th)?[-./, ]+)?(?<n>[0-9]{2}|[0-9]{4})$", RegexOptions.ExplicitCapture)]
    private static partial Regex WordedDate();
}
