namespace RuinService.Api.Claims.Reading;

/// <summary>One record of a text file or one row of a sheet.</summary>
/// <param name="Line">Where it starts, counted from 1 as an editor does.</param>
/// <param name="Cells">Its cells, trimmed.</param>
internal readonly record struct Row(int Line, Cell[] Cells)
{
    public const int MostColumns = 1000;

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => !cell.IsEmpty) + 1;

    public int Filled => Cells.Count(cell => !cell.IsEmpty);

    /// <summary>Whether it starts as a comment or a code fence does. A spreadsheet error such as #N/A does not.</summary>
    public bool IsRemark => this[0].Text is ['#', ..] or ['/', '/', ..] or ['`', '`', '`', ..] or ['%', ..] && (this[0].Text == "#" || !Vocabulary.IsMissing(this[0].Text));

    public Cell this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : Cell.Empty;
}

/// <summary>The text of a cell, and its value if a workbook stores it as a number. A workbook's dates are ISO text.</summary>
internal readonly record struct Cell(string Text, double Stored = double.NaN)
{
    public static readonly Cell Empty = new("");

    public bool IsEmpty => Text.Length == 0;

    public bool HasDigit => Text.AsSpan().ContainsAnyInRange('0', '9');

    public Amount Amount => double.IsNaN(Stored) ? Amount.Parse(Text) : new Amount(Stored, Stored, null);

    public bool IsValue => Amount.IsNumber || DateText.Parse(Text).IsDate;

    /// <summary>Trims, and writes every kind of space, minus sign and digit the ASCII way.</summary>
    public static Cell Of(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        return new Cell(text.ContainsAnyExceptInRange(' ', '~') ? string.Concat(text.ToString().Where(IsVisible).Select(Plain)).Trim() : text.ToString());
    }

    /// <summary>A user's text as a message shows it.</summary>
    public static string Quote(string text) => text.Length <= 40 ? $"'{text}'" : $"'{text[..(char.IsHighSurrogate(text[36]) ? 36 : 37)]}...'";

    private static bool IsVisible(char c) => char.IsWhiteSpace(c) || !(char.IsControl(c) || char.GetUnicodeCategory(c) == System.Globalization.UnicodeCategory.Format);

    private static char Plain(char c) => c switch
    {
        '\u2212' or '\u2013' or '\u2011' => '-',
        '\u2019' or '\u02BC' or '\u00B4' => '\'',
        >= '\uFF01' and <= '\uFF5E' => (char)(c - 0xFEE0),
        _ when char.IsWhiteSpace(c) => ' ',
        _ when char.IsDigit(c) => (char)('0' + (int)char.GetNumericValue(c)),
        _ => c,
    };
}
