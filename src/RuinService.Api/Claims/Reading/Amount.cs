using System.Buffers;
using System.Collections.Frozen;
using System.Globalization;

namespace RuinService.Api.Claims.Reading;

/// <summary>What a cell means under each decimal mark; NaN where it is no number under that mark.</summary>
/// <remarks><c>double.Parse</c> takes a thousands separator anywhere, so it would read 12,5 as 125. Here groups must be well formed.</remarks>
internal readonly record struct Amount(double WithPoint, double WithComma, string? Currency)
{
    private const int Longest = 64;

    private static readonly Amount None = new(double.NaN, double.NaN, null);
    private static readonly SearchValues<char> Marks = SearchValues.Create(" +-()");

    private static readonly FrozenSet<string> Currencies =
        ("AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DEM DKK EGP EUR GBP HKD HUF IDR ILS INR ISK JPY KES KRW MXN MYR NGN NOK NZD PHP PLN RMB RON RUB SAR SEK SGD "
        + "THB TRY TWD UAH USD VND ZAR US$ A$ AU$ C$ CA$ HK$ NZ$ R$ S$ kr dkr nkr skr Fr SFr DM Ft Kč zł lei Rs Rp TL euro euros руб р грн лв 円 元 원")
        .Split(' ').ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    public double this[DecimalMark mark] => mark == DecimalMark.Point ? WithPoint : WithComma;

    public static bool IsCurrency(ReadOnlySpan<char> text) =>
        (text.Length == 1 && char.GetUnicodeCategory(text[0]) == UnicodeCategory.CurrencySymbol) || Currencies.GetAlternateLookup<ReadOnlySpan<char>>().Contains(text);

    public static Amount Parse(ReadOnlySpan<char> text)
    {
        int first = text.IndexOfAnyInRange('0', '9'), end = text.LastIndexOfAnyInRange('0', '9') + 1;
        if (first < 0 || text.Length > Longest)
        {
            return None;
        }

        // A mark before the first digit starts a fraction, unless it ends an abbreviation such as "kr.".
        first -= first > 0 && text[first - 1] is '.' or ',' && (first == 1 || !char.IsLetter(text[first - 2])) ? 1 : 0;
        ReadOnlySpan<char> before = text[..first], digits = text[first..end], after = text[end..];

        // "120,-" and "120." are whole amounts, and say which mark is the decimal one.
        char closing = after is ['.', ..] or [',', '-', ..] ? after[0] : default;
        after = closing == default ? after : after[1..].TrimStart('-');

        int minuses = before.Count('-') + after.Count('-'), brackets = before.Count('(');
        string? currency = null;
        if (brackets != after.Count(')') || minuses + brackets > 1 || after.Contains('+') || !TakeCurrency(before, ref currency) || !TakeCurrency(after, ref currency))
        {
            return None;
        }

        double sign = minuses + brackets == 1 ? -1 : 1;
        return new Amount(closing == ',' ? double.NaN : sign * Read(digits, '.', ','), closing == '.' ? double.NaN : sign * Read(digits, ',', '.'), currency);
    }

    private static bool TakeCurrency(ReadOnlySpan<char> side, ref string? currency)
    {
        int first = side.IndexOfAnyExcept(Marks);
        if (first < 0)
        {
            return true;
        }

        var name = side[first..(side.LastIndexOfAnyExcept(Marks) + 1)].TrimEnd('.');
        currency = IsCurrency(name) ? name.ToString() : null;
        return currency is not null;
    }

    private static double Read(ReadOnlySpan<char> text, char mark, char otherMark)
    {
        int end = text.IndexOfAny(mark, 'e', 'E');
        var whole = end < 0 ? text : text[..end];
        int separator = whole.IndexOfAnyExceptInRange('0', '9');
        if (separator >= 0 && !((whole[separator] is ' ' or '\'' || whole[separator] == otherMark) && IsGrouped(whole, whole[separator])))
        {
            return double.NaN;
        }

        Span<char> plain = stackalloc char[Longest];
        int length = 0;
        for (int i = 0; i < text.Length; i++)
        {
            if (i >= whole.Length && text[i] == otherMark)
            {
                return double.NaN;
            }

            if (i >= whole.Length || char.IsAsciiDigit(text[i]))
            {
                plain[length++] = text[i] == mark ? '.' : text[i];
            }
        }

        const NumberStyles Styles = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(plain[..length], Styles, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : double.NaN;
    }

    // Threes, or the Indian twos before a last three.
    private static bool IsGrouped(ReadOnlySpan<char> whole, char separator)
    {
        int middle = 0;
        foreach (var range in whole.Split(separator))
        {
            var group = whole[range];
            bool fits = range.Start.Value == 0 ? group.Length is >= 1 and <= 3 && group[0] != '0'
                : range.End.Value == whole.Length ? group.Length == 3
                : group.Length == (middle = middle == 0 ? group.Length : middle) && (middle == 3 || (middle == 2 && separator == ','));
            if (!fits || group.ContainsAnyExceptInRange('0', '9'))
            {
                return false;
            }
        }

        return true;
    }
}
