namespace RuinService.Api.Claims.Reading;

/// <summary>Where the table starts and what its columns are, judged from the first rows of a file.</summary>
internal sealed class Layout
{
    public const int SampleRows = 500;

    private const int LongestPreamble = 60;

    private readonly Delimiter? _delimiter;
    private readonly bool _marksRemarks;
    private readonly int _usualLength;
    private readonly string[] _names;

    /// <param name="sample">The first rows.</param>
    /// <param name="delimiter">Null for a workbook.</param>
    public Layout(IReadOnlyList<Row> sample, Delimiter? delimiter)
    {
        (_delimiter, _marksRemarks) = (delimiter, MarksRemarks(sample));
        Row[] rows = [.. sample.Where(row => !IsRemark(row))];
        Row[] data = Array.FindAll(rows, row => row.Cells.Any(cell => cell.IsValue));
        if (data.Length == 0)
        {
            throw new UnreadableFileException(UnreadableFileException.File, rows.Length == 0
                ? "is empty. Send a file of claims as the body (with curl, --data-binary @claims.csv) or as an upload."
                : $"has no row with a number; line {rows[^1].Line} starts with {Cell.Quote(rows[^1].Cells.First(cell => !cell.IsEmpty).Text)}. It needs one claim a row, with the amounts in one column.");
        }

        _usualLength = Usual(data, row => row.Cells.Length);
        UsualFilled = Usual(data, row => row.Filled);
        int[] valueColumns = [.. Enumerable.Range(0, data.Max(row => row.Width)).Where(i => 2 * data.Count(row => row[i].IsValue) >= Math.Max(1, data.Count(row => !row[i].IsEmpty)))];
        var header = FindHeader(sample, valueColumns, data);
        bool LooksLikeClaim(Row row) => valueColumns.All(i => row[i].HasDigit || Vocabulary.IsMissing(row[i].Text)) && (!IsSpaced || row.Cells.Length == _usualLength);
        FirstLine = header is { } found ? found.Line + 1 : data.FirstOrDefault(LooksLikeClaim, data[0]).Line;
        HeaderLine = header?.Line;

        Row[] body = Array.FindAll(rows, row => row.Line >= FirstLine && row.Cells.Any(cell => cell.HasDigit) && (!IsSpaced || row.Cells.Length == _usualLength));
        _names = header is { } named ? Names(named, body) : [];
        Columns = [.. Enumerable.Range(0, body.Select(row => row.Width).Append(_names.Length).Max()).Select(i => new Column(i, _names.ElementAtOrDefault(i) ?? "", body))];
    }

    public int? HeaderLine { get; }

    /// <summary>The first line that may hold a claim.</summary>
    public int FirstLine { get; }

    /// <summary>How many cells of a claim's row are filled, as a rule.</summary>
    public int UsualFilled { get; }

    public IReadOnlyList<Column> Columns { get; }

    private bool IsSpaced => _delimiter is Delimiter.Space or Delimiter.Padded;

    /// <summary>Whether a leading # marks a comment. Where most rows of figures have one, it is part of a claim's number.</summary>
    public static bool MarksRemarks(IReadOnlyList<Row> rows) => 2 * rows.Count(row => row[0].Text is ['#', not ' ', ..] && row[0].HasDigit) <= rows.Count;

    public bool IsRemark(Row row) => _marksRemarks && row.IsRemark;

    /// <summary>Refuses a row whose cells may have slipped into the wrong columns, as an unquoted 1,234.50 makes them.</summary>
    public void CheckAlignment(Row row)
    {
        int length = row.Cells.Length, expected = _names.Length > 0 && !IsSpaced ? _names.Length : _usualLength;
        bool slipped = _delimiter switch
        {
            null => false,
            Delimiter.Space or Delimiter.Padded => length != expected,
            Delimiter.Comma when _names.Length == 0 => length != expected,
            Delimiter.Comma => length > expected && (length > _usualLength || row.Width > Array.FindLastIndex(_names, name => name.Length > 0) + 1),
            _ => length > Math.Max(expected, _usualLength),
        };
        if (slipped)
        {
            string mend = IsSpaced ? "Fill in empty cells and put quotation marks around those that hold spaces" : "Put quotation marks around cells that hold the delimiter";
            throw new UnreadableFileException("delimiter", $"splits line {row.Line} into {row.Cells.Length} cells where the table has {expected}, so its amount is uncertain. {mend}, or give another delimiter: comma, semicolon, tab, pipe, space, padded or none.");
        }
    }

    private static int Usual(Row[] rows, Func<Row, int> measure) => rows.GroupBy(measure).MaxBy(group => (group.Count(), group.Key))!.Key;

    /// <summary>The row with words above the figures. Among titles, group names and units it is the one with most names that mean something.</summary>
    private Row? FindHeader(IReadOnlyList<Row> sample, int[] valueColumns, Row[] data)
    {
        Row? header = null;
        (int Known, int Filled) best = default;
        int figuresAbove = 0;
        foreach (var raw in sample.Take(LongestPreamble).TakeWhile(row => row.Line < data[^1].Line))
        {
            var row = IsRemark(raw) ? Uncommented(raw) : raw;
            var score = (Known: row.Cells.Take(_usualLength).Count(cell => Vocabulary.NamesAnything(cell.Text)), Filled: Math.Min(row.Filled, _usualLength));
            int values = valueColumns.Count(i => row[i].IsValue), words = valueColumns.Count(i => !row[i].IsValue && !Vocabulary.IsMissing(row[i].Text));
            bool worded = values == 0 ? words > 0 || (score.Known > 0 && row.Filled > 1) : figuresAbove == 0 && NamesYears(row, data);
            bool fits = !(IsRemark(raw) || IsSpaced) || (row.Cells.Length > 1 && row.Cells.Length == _usualLength) || (!IsRemark(raw) && row.Cells.Length == _usualLength - 1);
            bool eligible = worded && fits && (score.Known > 0 || !IsRemark(raw));

            // Below rows of figures, only known names show that those were details of the export and not claims.
            bool better = figuresAbove == 0 ? score.CompareTo(best) >= 0 : score.Known > best.Known && figuresAbove <= 10 && !Vocabulary.IsSummary(row[0].Text);
            if (eligible && better)
            {
                (header, best) = (row, score);
            }

            figuresAbove += values > 0 && !eligible && !IsRemark(raw) ? 1 : 0;
        }

        return header;
    }

    // A column for each year, with amounts below.
    private static bool NamesYears(Row row, Row[] data)
    {
        int[] columns = [.. Enumerable.Range(0, row.Width).Where(i => row[i].IsValue)];
        return columns.Length > 1 && columns.All(i => Column.IsYear(row[i].Amount.WithPoint) && 2 * data.Count(other => Column.IsYear(other[i].Amount.WithPoint)) < data.Length);
    }

    private Row Uncommented(Row row) =>
        row with { Cells = row[0].Text != "#" ? [Cell.Of(row[0].Text.TrimStart('#', '/', '%')), .. row.Cells[1..]] : row.Cells.Length > _usualLength ? row.Cells[1..] : row.Cells };

    private string[] Names(Row header, Row[] body)
    {
        string[] names = Array.ConvertAll(header.Cells, cell => cell.Text);

        // R and pandas write no name above the row numbers.
        bool rowNumbers = names.Length == _usualLength - 1 && Column.IsCounter([.. body.Select(row => row[0].Amount.WithPoint)]) && body.Any(row => row.Width == _usualLength);
        return rowNumbers && (IsSpaced || !Vocabulary.NamesOther(names[0])) ? ["", .. names] : IsSpaced && names.Length != _usualLength ? [] : names;
    }
}
