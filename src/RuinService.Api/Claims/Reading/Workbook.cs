using System.Globalization;
using System.IO.Compression;
using ExcelDataReader;

namespace RuinService.Api.Claims.Reading;

/// <summary>The sheet of an .xlsx file that holds the claims.</summary>
internal sealed class Workbook : IDisposable
{
    private const int MostRows = 1 << 20;
    private const int MostParts = 2000;

    // One stray cell in the far corner makes the library walk the whole rectangle.
    private const long MostCells = 100_000_000;

    private readonly IExcelDataReader _reader;
    private readonly CancellationToken _cancellation;

    private Workbook(IExcelDataReader reader, CancellationToken cancellation) => (_reader, _cancellation) = (reader, cancellation);

    public string Sheet => _reader.Name ?? "";

    public static bool IsZip(ReadOnlySpan<byte> file) => file.StartsWith("PK\u0003\u0004"u8);

    /// <summary>Refuses an archive by the sizes it declares. <see cref="ZipArchive"/> unpacks no more than those.</summary>
    public static void CheckUnzippedSize(byte[] file, long limit)
    {
        using var archive = Checked(() => new ZipArchive(new MemoryStream(file)));
        double size = Checked(() => archive.Entries.Sum(entry => (double)(ulong)entry.Length));
        if (size > limit || archive.Entries.Count > MostParts)
        {
            throw TooLarge($"unzips to {size:F0} bytes in {archive.Entries.Count} parts; the limits are {limit} bytes (setting Limits:BodyBytes) and {MostParts} parts. The same claims take less room as CSV.");
        }
    }

    public static Workbook Open(byte[] file, CancellationToken cancellation) =>
        new(Checked(() => ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(file), new ExcelReaderConfiguration { FallbackEncoding = TextDecoding.Western })), cancellation);

    /// <summary>Turns to the sheet asked for, or else to the only visible one that holds numbers.</summary>
    public void TurnTo(string? sheet)
    {
        if (_reader.ResultsCount is 0 or > MostParts)
        {
            throw Damaged();
        }

        List<(int Position, string Name, bool Eligible)> sheets = [];
        do
        {
            bool eligible = sheet is null && _reader.VisibleState is null or "visible" && Rows().Take(100).Count(row => row.Cells.Any(cell => cell.Amount.IsNumber)) > 1;
            sheets.Add((sheets.Count + 1, Sheet, eligible));
        }
        while (Checked(_reader.NextResult));

        var chosen = sheet is null ? sheets.FindAll(each => each.Eligible || sheets.Count == 1)
            : sheets.FindAll(each => each.Name.Trim().Equals(sheet, StringComparison.OrdinalIgnoreCase)) is [_] named ? named
            : sheets.FindAll(each => each.Position.ToString(CultureInfo.InvariantCulture) == sheet);
        if (chosen.Count != 1)
        {
            string cause = sheet is not null ? $"is {Cell.Quote(sheet)}, which the workbook does not have" : $"is needed: {chosen.Count} visible sheets hold numbers";
            throw new UnreadableFileException("sheet", $"{cause}. Give the name or position of one: {string.Join(", ", (chosen.Count > 0 ? chosen : sheets).Take(30).Select(each => $"{each.Position} {Cell.Quote(each.Name)}"))}.");
        }

        _reader.Reset();
        for (int position = 1; position < chosen[0].Position; position++)
        {
            Checked(_reader.NextResult);
        }
    }

    /// <summary>The rows of the current sheet that are not empty. They can be read once.</summary>
    public IEnumerable<Row> Rows()
    {
        if (_reader.RowCount > MostRows || (long)_reader.RowCount * _reader.FieldCount > MostCells)
        {
            throw TooLarge($"has a sheet, {Cell.Quote(Sheet)}, of {_reader.RowCount} rows and {_reader.FieldCount} columns; the limit is {MostCells} cells. Copy the claims to a new workbook.");
        }

        Func<bool> read = _reader.Read;
        for (int line = 1; line <= MostRows && Checked(read); line++)
        {
            _cancellation.ThrowIfCancellationRequested();
            var cells = new Cell[Math.Min(_reader.FieldCount, Row.MostColumns)];
            for (int i = 0; i < cells.Length; i++)
            {
                cells[i] = ToCell(_reader.GetValue(i));
            }

            if (new Row(line, cells) is { Width: > 0 } row)
            {
                yield return row;
            }
        }
    }

    public void Dispose() => _reader.Dispose();

    private static Cell ToCell(object? value) => value switch
    {
        null => Cell.Empty,
        double number when double.IsFinite(number) => new Cell(number.ToString(CultureInfo.InvariantCulture), number),
        DateTime date => new Cell(date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)),
        _ => Cell.Of(Convert.ToString(value, CultureInfo.InvariantCulture)),
    };

    // The library answers a damaged file with whatever exception its parser happens to meet.
    private static T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            throw Damaged();
        }
    }

    private static UnreadableFileException Damaged() =>
        new(UnreadableFileException.File, "is a zip archive, but no .xlsx workbook that can be read. Save it again as .xlsx or CSV; with curl, send it with --data-binary or -F.");

    private static UnreadableFileException TooLarge(string message) => new(UnreadableFileException.File, message) { TooLarge = true };
}
