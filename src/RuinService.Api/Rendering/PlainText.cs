using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace RuinService.Api.Rendering;

/// <summary>Keeps a user's words as words in a chart or a spreadsheet.</summary>
internal static partial class PlainText
{
    /// <summary>OxyPlot escapes XML, but reads ^{ and _{ as raised and lowered text, and throws on characters that XML forbids.</summary>
    public static string ForChart(string text, int longest)
    {
        var letters = new StringInfo(Printable(text.Length > 4 * longest ? text[..(4 * longest)] : text));
        string shown = letters.LengthInTextElements <= longest ? letters.String : $"{letters.SubstringByTextElements(0, longest - 1)}…";
        return shown.Replace("^{", "^\u200B{", StringComparison.Ordinal).Replace("_{", "_\u200B{", StringComparison.Ordinal);
    }

    /// <summary>Puts an apostrophe wherever a formula could start, also for a spreadsheet that splits the line at semicolons.</summary>
    public static string ForSpreadsheet(string text) => FormulaStart().Replace(Printable(text), "$0'");

    private static string Printable(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF or 0x2028 or 0x2029 ? " " : rune.ToString()));

    [GeneratedRegex("""(^|[;,])(?>[ "]*)(?=[-=+@＝＋－＠])""")]
    private static partial Regex FormulaStart();
}
