using System.Globalization;
using System.Text;
using RuinService.Api.Claims.Reading;

namespace RuinService.Api.Tests.Claims;

// In these files a bar stands for a line end, and a backtick for a quotation mark.
public sealed class ClaimsFileTests
{
    private static readonly double[] Claims = [1200.5, 80.05, 310];

    [Theory]
    [InlineData("1200.5|80.05|310")]
    [InlineData("1200,5|80,05|310")]
    [InlineData("1,200.50|80.05|310.00")]
    [InlineData("1.200,50|80,05|310,00")]
    [InlineData("Montant|1 200,50 €|80,05 €|310,00 €")]
    [InlineData("Fire claims 2021||Loss|EUR|1200.5  # a warehouse|80.05|310|Total|1590.55|Sum: 1590.55")]
    [InlineData("sep=;|Loss;Cause|1200,5;a, b|80,05;c, d|310;e, f")]
    [InlineData("id,year,x|1,2020,1200.5|2,2020,80.05|3,2021,310")]
    [InlineData("1,1200.5|2,80.05|3,310", "2")]
    [InlineData("No,Loss|1,1200.5|2,80.05|3,310")]
    [InlineData("ClaimID,Premium,Loss|#9001,50,1200.5|#9417,60,80.05|#9533,70,310")]
    [InlineData("#9001,1200.5|#9417,80.05|#9533,310")]
    [InlineData("Event,Loss|Storm 2021,1200.5|Flood 2021,80.05|Hail 2022,310")]
    [InlineData("Cause, Loss|`fire, hall`, `1,200.50`|5` pipe, 80.05|`two|lines`, 310")]
    [InlineData("Exported by,Finance|Year,2021|Rows,3||Cause,Loss|a,1200.5|b,80.05|c,310")]
    [InlineData("Cause,Loss|a,1200.5|b,pending|Cause,Loss|c,80.05|d,(50.00)|e,310|f,#N/A")]
    [InlineData("Cause,Loss|a,1200.5|b,80.05|Subtotal,1280.55|c,310|Subtotal,310|Grand total,1590.55|Average,530.18")]
    [InlineData("Cause,Loss|a,1200.5|b,80.05|c,310|,1590.55")]
    [InlineData("Kind,Loss|Partial,1200.5|Total,80.05|Total loss,310")]
    [InlineData("Line            Paid|Motor hull   1200,50|Fire           80,05|Marine cargo  310,00")]
    [InlineData("`Cause` `Loss`|`1` `a b` 1200.5|`2` `c` 80.05|`3` `d` 310")]
    [InlineData("# Policy Loss|8841 1200.5|1290 80.05|7723 310")]
    [InlineData("Loss|-1200.5|-80.05|-310")]
    public void Read_SavedFile_GivesTheClaims(string file, string column = null) =>
        Assert.Equal(Claims, Read(file, new() { Column = column }).Amounts);

    [Theory]
    [InlineData("Loss|1.234|2.500|7.125", "decimal", "decimal=comma")]
    [InlineData("Loss;Cause|1,5;a|2.5;b|7;c", "decimal", "line 3")]
    [InlineData("1300,68|182,58|194,22", "delimiter", "delimiter=none")]
    [InlineData("Claims|1,2500|2,3100|3,1800", "delimiter", "delimiter=comma")]
    [InlineData("Amount, EUR|1300,68|182,58|194,22", "delimiter", "delimiter=none")]
    [InlineData("Cause,Loss|a,80.05|b,1,200.50|c,310", "delimiter", "line 3")]
    [InlineData("Cause,Loss|a,80,05|b,1200,50|c,310,00", "delimiter", "line 2")]
    [InlineData("Total,|1300,6859,|182,58824,", "delimiter", "line 2")]
    [InlineData("Date,Loss2021-01-01,52021-02-01,7", "file", "--data-binary")]
    [InlineData("Cause,Loss,|a,80.05,|b,1,200.50,|c,310,", "delimiter", "line 3")]
    [InlineData("Code Paid Fee|7 80.05 2|9 3|4 310 5", "delimiter", "line 3")]
    [InlineData("Paid,Incurred|1.5,2.5|3.5,4.5", "column", "2 'Incurred'")]
    [InlineData("2020;2021|15;25|35;45|10;70", "column", "2 '2021'")]
    [InlineData("Floor,Loss|3,1.2m|7,40k|2,3k", "column", "'1.2m'")]
    [InlineData("ID,Date|4,2021-01-01|9,2021-02-01", "column", "no column")]
    [InlineData("Cause,Loss|`a,1|b,2|`c,3|d,4|e,5|f,6|g,7", "file", "line 2")]
    [InlineData("Loss|$100|€200|$50", "file", "currencies")]
    [InlineData("Loss|-5|-7|-9|3|4", "sign", "sign=negative")]
    [InlineData("Date,Loss", "file", "no row with a number")]
    [InlineData("", "file", "empty")]
    public void Read_AmbiguousOrFaultyFile_NamesTheCauseAndTheChoices(string file, string field, string words)
    {
        var fault = Assert.Throws<UnreadableFileException>(() => Read(file));

        Assert.Equal(field, fault.Field);
        Assert.Contains(words, fault.Message);
    }

    [Fact]
    public void Read_OptionGiven_SettlesTheAmbiguity()
    {
        Assert.Equal([1234, 2500], Read("Loss|1.234|2.500", new() { Decimal = DecimalMark.Comma }).Amounts);
        Assert.Equal([1.234, 2.5], Read("Loss|1.234|2.500", new() { Decimal = DecimalMark.Point }).Amounts);
        Assert.Equal([1300.68, 182.58], Read("1300,68|182,58", new() { Delimiter = Delimiter.None }).Amounts);
        Assert.Equal([2.5, 4.5], Read("Paid,Incurred|1.5,2.5|3.5,4.5", new() { Column = "incurred" }).Amounts);
        Assert.Equal([5, 7, 9], Read("Loss|-5|-7|-9|3|4", new() { Sign = ClaimSign.Negative }).Amounts);
    }

    [Fact]
    public void Read_RowsLeftOut_AreCountedWithTheirLines()
    {
        var file = Read("Claims||Cause,Loss|a,5|b,0|c,|`d|e`,about 7|f,-2|g,1|h,9|i,0|#j,4", new() { Threshold = 2 });

        Assert.Equal([5, 9], file.Amounts);
        Assert.Equal(
            ["a title or comment 1", "no amount 6", "not a number 7", "commented out 13", "zero 5 12", "negative 9", "below the threshold 10"],
            file.LeftOut.Select(rows => $"{rows.Reason} {string.Join(' ', rows.Lines)}"));
        Assert.Contains(file.Warnings, warning => warning.Contains("line 7 ('about 7')"));
    }

    [Theory]
    [InlineData("Date,Loss|02/01/2021,5|31/03/2021,7", "2021-01-02 to 2021-03-31")]
    [InlineData("Date,Loss|1/2/21,5|3/31/21,7", "2021-01-02 to 2021-03-31")]
    [InlineData("Date,Loss|44198,5|44286,7", "2021-01-02 to 2021-03-31")]
    [InlineData("20210102;5|20210331;7", "2021-01-02 to 2021-03-31")]
    [InlineData("Month,Loss|Jan 2021,5|Mar 2021,7", "2021-01-01 to 2021-03-31")]
    [InlineData("Year,Loss|2019,5|2021,7", "2019-01-01 to 2021-12-31")]
    [InlineData("Date reported,Date of loss,Paid|2021-05-05,2021-01-02,5|2021-06-06,2021-03-31,7", "2021-01-02 to 2021-03-31")]
    public void Read_Dates_GiveThePeriod(string file, string period) => Assert.Equal(period, Read(file).Period?.ToString());

    [Theory]
    [InlineData("Date,Loss|02/01/2021,5|04/03/2021,7", "dateOrder=mdy for 2021-02-01 to 2021-04-03")]
    [InlineData("Date,Loss|21-01-15,5|21-03-28,7|21-04-02,9", "dateOrder=ymd for 2021-01-15 to 2021-04-02")]
    [InlineData("Date,Loss|13/01/2021,5|01/14/2021,7|15/01/2021,9", "line 3")]
    [InlineData("Opened,Closed,Loss|2021-01-01,2021-05-05,5|2021-02-02,2021-07-07,7", "dateColumn")]
    public void Read_AmbiguousDates_GiveNoPeriodAndTheChoices(string file, string words)
    {
        Assert.Null(Read(file).Period);
        Assert.Contains(Read(file).Warnings, warning => warning.Contains(words));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Read_Encoding_IsFound(string name, bool marked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);

        var file = Read([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("Höhe\r1.200,50 €\r80,05 €\r310 €")]);

        Assert.Equal("Höhe", file.Column.Name);
        Assert.Equal(Claims, file.Amounts);
    }

    [Fact]
    public void Read_RandomLayouts_GivesTheClaimsOrRefuses()
    {
        var random = new Random(5);
        List<string> misread = [];
        int read = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
            string mark = Any(".", ","), delimiter = Any(",", ";", "\t", "    ", " "), format = Any("N2", "F2", "N0", "F0"), currency = Any("", "", "€");
            var notation = new NumberFormatInfo { NumberDecimalSeparator = mark, NumberGroupSeparator = Any(mark == "." ? "," : ".", "'", "\u00A0") };
            double[] claims = [.. Enumerable.Range(0, random.Next(8, 40)).Select(_ => Math.Round(Math.Exp(3 + (9 * random.NextDouble())), format[1] - '0'))];
            (string Name, Func<int, string> Cell)[] columns =
            [
                ("Loss", i => currency + claims[i].ToString(format, notation)),
                .. new (string, Func<int, string>)[] { ("No", i => $"{i + 1}"), ("Date", i => $"2021-03-{(i % 28) + 1:00}"), ("Cause", _ => Any("fire", "hall 3", "a, b")) }.Where(_ => Any(true, false)),
            ];
            random.Shuffle(columns);
            string Line(IEnumerable<string> cells) => string.Join(delimiter, cells.Select(cell => cell.Contains(delimiter) ? $"`{cell}`" : cell));
            var lines = claims.Select((_, i) => Line(columns.Select(column => column.Cell(i))));
            string file = Any("", "Claims of 2021||") + string.Join('|', Any(true, true, false) ? lines.Prepend(Line(columns.Select(column => column.Name))) : lines);

            double[] amounts = null;
            var fault = Record.Exception(() => amounts = Read(file).Amounts);

            if (!(fault is UnreadableFileException || (fault is null && claims.SequenceEqual(amounts))))
            {
                misread.Add($"{string.Join('|', file.Split('|').Take(6))} gave {amounts?.Length} of {claims.Length}, first {amounts?[0]} {fault}");
            }

            read += fault is null ? 1 : 0;
        }

        Assert.True(misread.Count == 0, string.Join('\n', misread));
        Assert.InRange(read, 450, 600);
    }

    [Fact]
    public void Read_Workbook_TakesStoredNumbersAndDatesFromTheSheetWithClaims()
    {
        byte[] workbook = Workbooks.Of(
            ("Notes", [["Read me"]]),
            ("Claims", [["Fire claims"], [], ["Date", "Loss"], [new DateTime(2021, 1, 2), 1.234], [new DateTime(2021, 3, 4), 2.125], ["Total", 3.359]]));

        var file = Read(workbook);

        Assert.Equal([1.234, 2.125], file.Amounts);
        Assert.Equal(("Claims", "2021-01-02 to 2021-03-04"), (file.Sheet, file.Period.ToString()));
    }

    [Fact]
    public void Read_SeveralSheetsOfNumbers_AsksForOne()
    {
        byte[] workbook = Workbooks.Of(("Fire", [[5], [7]]), ("Motor", [[2], [9]]));

        Assert.Contains("2 'Motor'", Assert.Throws<UnreadableFileException>(() => Read(workbook)).Message);
        Assert.Equal([2, 9], Read(workbook, new() { Sheet = "motor" }).Amounts);
        Assert.Equal([5, 7], Read(workbook, new() { Sheet = "1" }).Amounts);
    }

    [Fact]
    public void Read_PastALimit_IsTooLarge()
    {
        Assert.True(Assert.Throws<UnreadableFileException>(() => Read(Workbooks.Zip(("xl/sharedStrings.xml", new string(' ', 200_000))))).TooLarge);
        Assert.True(Assert.Throws<UnreadableFileException>(() => Read(string.Join('|', Enumerable.Range(1, 1001)))).TooLarge);
    }

    [Fact]
    public void Read_ArchiveThatUnderstatesItsSize_IsNotUnzippedFurther()
    {
        byte[] workbook = Workbooks.Of(("A", [[5], [7], [new string('x', 200_000)]]));

        // The unzipped size in the directory entry of the last part, the sheet.
        BitConverter.TryWriteBytes(workbook.AsSpan(workbook.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24), 1000);

        Assert.Contains("no .xlsx workbook that can be read", Assert.Throws<UnreadableFileException>(() => Read(workbook)).Message);
    }

    [Fact]
    public void Read_ColumnChosenAmongSeveral_IsNamedWithTheOthers()
    {
        Assert.Contains("1 'Floor'", Assert.Single(Read("Floor,Loss|3,5.5|9,7.5").Warnings));
        Assert.Contains("2 'Loss net of deductible'", Assert.Single(Read("Floor,Loss net of deductible|3,5.5|9,7.5").Warnings));
    }

    [Fact]
    public void Read_DamagedFiles_AreReadOrRefused()
    {
        var random = new Random(9);
        byte[][] files = [Workbooks.Of(("A", [["Loss"], [5], [7]])), Encoding.UTF8.GetBytes("Date;\"Loss\"\n1.2.2021;1.200,5 €\n3 Mar 2021;(7)\n#\n4/5/21;8\n;\nTotal;9")];
        for (int trial = 0; trial < 2000; trial++)
        {
            byte[] file = [.. files[trial % 8 == 0 ? 0 : 1]];
            for (int change = random.Next(1, 9); change > 0; change--)
            {
                file[random.Next(file.Length)] = random.Next(3) == 0 ? (byte)random.Next(256) : file[random.Next(file.Length)];
            }

            var fault = Record.Exception(() => Read(file));
            Assert.True(fault is null or UnreadableFileException, $"{fault}");
        }
    }

    private static ClaimsFile Read(string file, ReadingOptions options = null) => Read(Encoding.UTF8.GetBytes(file.Replace('|', '\n').Replace('`', '"')), options);

    private static ClaimsFile Read(byte[] file, ReadingOptions options = null) => ClaimsFile.Read(file, options ?? new(), 100_000, 1000, default);
}
