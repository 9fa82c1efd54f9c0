using System.Text.RegularExpressions;

namespace RuinService.Api.Claims.Reading;

/// <summary>Finds the delimiter by trying each on the first lines. The right one leaves most digits in cells that are numbers or dates.</summary>
/// <remarks>Counting separators, as CSV libraries do, cuts a column of decimal commas in two.</remarks>
internal static partial class DelimiterChoice
{
    private const int SampleLength = 1 << 16;

    public static Delimiter Detect(string text, ReadingOptions options)
    {
        string sample = text.TrimStart();
        sample = sample.Length <= SampleLength ? sample : sample[..(sample.LastIndexOf('\n', SampleLength) is > 0 and int end ? end : SampleLength)];
        Trial comma = new(sample, Delimiter.Comma), whole = new(sample, Delimiter.None);
        var best = new Trial[] { new(sample, Delimiter.Tab), new(sample, Delimiter.Semicolon), new(sample, Delimiter.Pipe), comma }
            .Where(trial => trial.Splits)
            .MaxBy(trial => trial.Quality + (trial.HeaderAgrees ? 1 : 0));
        if (best is not null && best != comma)
        {
            return best.Delimiter;
        }

        Trial space = new(sample, Delimiter.Space), padded = new(sample, Delimiter.Padded);
        if (whole.Quality > 0.5 && !padded.Splits)
        {
            return OneColumnOr(comma.Splits ? comma : space, whole, options);
        }

        var spaced = padded.Splits && (padded.Quality >= 0.85 * space.Quality || padded.Regularity > space.Regularity || (padded.HeaderAgrees && !space.HeaderAgrees)) ? padded : space;
        if (comma.Splits && (!spaced.Splits || comma.Quality >= spaced.Quality || (comma.HeaderAgrees && !spaced.HeaderAgrees)))
        {
            return Delimiter.Comma;
        }

        if (comma.Splits && spaced == space && space.HeaderAgrees == comma.HeaderAgrees && options.Decimal != DecimalMark.Comma)
        {
            throw Ambiguous(whole, "columns separated by commas or by spaces", "delimiter=comma or delimiter=space");
        }

        return spaced.Splits ? spaced.Delimiter : Delimiter.None;
    }

    /// <summary>For lines that each read as one value: 1300,68 may also be two columns, and so may 12 500.</summary>
    private static Delimiter OneColumnOr(Trial split, Trial whole, ReadingOptions options)
    {
        if (!split.Splits)
        {
            return Delimiter.None;
        }

        // Lines that are values only when split would be lost otherwise.
        if (split.Data.Count(row => row.Width > 1 && row.Cells.All(cell => cell.IsValue)) > 1.1 * whole.Data.Count)
        {
            return split.Delimiter;
        }

        bool plain = whole.Data.All(row => BareNumbers().IsMatch(row[0].Text));
        bool cutInTwo = !plain || split.Regularity < 1 || split.Data.Any(row => row.Cells.Skip(1).Any(cell => cell.Text is ['0', >= '0' and <= '9', ..]));
        bool numbered = Enumerable.Range(0, 2)
            .Select(i => split.Data.Select(row => row[i].Amount.WithPoint).ToArray())
            .Any(numbers => Column.IsCounter(numbers) || numbers.All(Column.IsYear));
        if (options.Decimal == DecimalMark.Comma && split.Delimiter == Delimiter.Comma)
        {
            return Delimiter.None;
        }

        if (split.HeaderAgrees && split.Delimiter == Delimiter.Comma)
        {
            bool unit = split.Header is { } header && Amount.IsCurrency(header[1].Text.Split(' ')[^1]);
            return numbered || !(cutInTwo || unit) ? Delimiter.Comma : throw OneOrSeveral(split, whole);
        }

        return numbered && split.HeaderAgrees ? split.Delimiter
            : !numbered && (cutInTwo || (whole.Header is not null && !split.HeaderAgrees)) ? Delimiter.None
            : options.Column is "2" ? split.Delimiter
            : throw OneOrSeveral(split, whole);
    }

    private static UnreadableFileException OneOrSeveral(Trial split, Trial whole) =>
        Ambiguous(whole, "one number or several columns", $"delimiter=none for one number or delimiter={(split.Delimiter == Delimiter.Comma ? "comma" : "space")} for columns");

    private static UnreadableFileException Ambiguous(Trial whole, string readings, string choices) =>
        new("delimiter", $"is needed: a line such as {Cell.Quote(whole.Numbered[^1][0].Text)} could be {readings}. Give {choices}.");

    [GeneratedRegex(@"^-?([0-9.,]+|[0-9. ]+)$")]
    private static partial Regex BareNumbers();

    private sealed class Trial
    {
        public Trial(string sample, Delimiter delimiter)
        {
            Row[] rows = [.. DelimitedText.Rows(sample, delimiter, trial: true).Take(300)];
            rows = Layout.MarksRemarks(rows) ? Array.FindAll(rows, row => !row.IsRemark) : rows;
            Delimiter = delimiter;
            Numbered = [.. rows.Where(row => row.Cells.Any(cell => cell.HasDigit))];
            Data = [.. Numbered.Where(row => row.Cells.Any(cell => cell.IsValue))];
            if (Data.Count == 0)
            {
                return;
            }

            var usual = Data.GroupBy(row => row.Cells.Length).MaxBy(group => (group.Count(), group.Key))!;
            Splits = 2 * Data.Count(row => row.Cells.Length > 1) > Numbered.Count;
            Regularity = (double)usual.Count() / Data.Count;
            Quality = Numbered.Average(row => (double)row.Cells.Where(cell => cell.IsValue).Sum(Digits) / row.Cells.Sum(Digits));
            Header = rows.TakeWhile(row => row.Line < usual.First().Line).Where(row => !row.Cells.Any(cell => cell.IsValue)).Select(row => (Row?)row).LastOrDefault();
            HeaderAgrees = Header?.Cells.Length == usual.Key;
        }

        public Delimiter Delimiter { get; }

        /// <summary>The rows with a digit.</summary>
        public List<Row> Numbered { get; }

        /// <summary>The rows with a number or a date.</summary>
        public List<Row> Data { get; }

        /// <summary>Whether most rows fall into several cells, one of them a value.</summary>
        public bool Splits { get; }

        /// <summary>The share of rows that have the usual number of cells.</summary>
        public double Regularity { get; }

        /// <summary>The share of digits that end up in numbers and dates.</summary>
        public double Quality { get; }

        public Row? Header { get; }

        public bool HeaderAgrees { get; }

        private static int Digits(Cell cell) => cell.Text.Count(char.IsAsciiDigit);
    }
}
