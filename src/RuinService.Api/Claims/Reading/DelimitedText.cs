using System.Text.RegularExpressions;
using Sylvan.Data.Csv;

namespace RuinService.Api.Claims.Reading;

/// <summary>Splits text into rows and cells.</summary>
internal static partial class DelimitedText
{
    private const int LongestRecord = 1 << 20;

    /// <summary>The rows that are not empty.</summary>
    /// <param name="text">With \n for each line end.</param>
    /// <param name="delimiter">What separates cells.</param>
    /// <param name="trial">Whether the delimiter is only being tried, so that faults are to be expected.</param>
    public static IEnumerable<Row> Rows(string text, Delimiter delimiter, bool trial = false)
    {
        char separator = Separator(delimiter);
        var options = new CsvDataReaderOptions { HasHeaders = false, Delimiter = separator, CsvStyle = CsvStyle.Lax, Comment = '\0', MaxBufferSize = LongestRecord };
        int line = 1, width = 1;
        using var reader = Checked(() => CsvDataReader.Create(new StringReader(Prepared(text, delimiter)), options), line);
        Func<bool> read = reader.Read;
        while (Checked(read, line))
        {
            int breaks = reader.GetRawRecordSpan().TrimEnd('\n').Count('\n');
            if (breaks > 0 && !trial && SwallowsRows(reader.GetRawRecordSpan().TrimEnd('\n').ToString(), separator, width))
            {
                throw new UnreadableFileException(UnreadableFileException.File, $"has a quotation mark on line {line} that is not closed there, so the lines after it would be lost. Close or remove it.");
            }

            if (reader.GetRawRecordSpan().ContainsAnyExcept('\n', separator) && CurrentRow(reader, line, trial) is { Width: > 0 } row)
            {
                width = row.Cells.Length;
                yield return row;
            }

            line += 1 + breaks;
        }
    }

    /// <summary>The delimiter named by a first line such as <c>sep=;</c>, and the text with that line blank.</summary>
    public static (Delimiter? Declared, string Text) TakeDeclaration(string text)
    {
        var match = Declaration().Match(text);
        return match.Success
            ? (Enum.GetValues<Delimiter>().First(delimiter => Separator(delimiter) == match.Groups[1].ValueSpan[0]), text[match.Length..])
            : (null, text);
    }

    private static char Separator(Delimiter delimiter) => delimiter switch
    {
        Delimiter.Comma => ',',
        Delimiter.Semicolon => ';',
        Delimiter.Pipe => '|',
        Delimiter.None => '\u001F',
        _ => '\t',
    };

    private static string Prepared(string text, Delimiter delimiter) => delimiter switch
    {
        Delimiter.Space => Spaces().Replace(Margins().Replace(text, ""), "\t"),
        Delimiter.Padded => Padding().Replace(Margins().Replace(text, ""), "\t"),
        Delimiter.None => Margins().Replace(text, ""),

        // The parser sees a quotation mark only at the very start of a cell.
        _ => text.Contains(" \"", StringComparison.Ordinal) ? SpaceBeforeQuote().Replace(text, "") : text,
    };

    private static Row CurrentRow(CsvDataReader reader, int line, bool trial)
    {
        if (reader.RowFieldCount > Row.MostColumns && !trial)
        {
            throw new UnreadableFileException(UnreadableFileException.File, $"has {reader.RowFieldCount} columns on line {line}; at most {Row.MostColumns} are read. Give each claim a row of its own.");
        }

        var cells = new Cell[Math.Min(reader.RowFieldCount, Row.MostColumns)];
        for (int i = 0; i < cells.Length; i++)
        {
            cells[i] = Cell.Of(reader.GetFieldSpan(i));
        }

        return new Row(line, cells);
    }

    // A cell may hold line breaks, but not lines that are each a whole row.
    private static bool SwallowsRows(string record, char separator, int width) =>
        record.AsSpan().Count('"') % 2 == 1
        || record.Split('\n', StringSplitOptions.RemoveEmptyEntries).All(line => line.AsSpan().Count(separator) >= width - 1 && line.AsSpan().ContainsAnyInRange('0', '9'));

    private static T Checked<T>(Func<T> read, int line)
    {
        try
        {
            return read();
        }
        catch (CsvFormatException)
        {
            throw new UnreadableFileException(UnreadableFileException.File, $"has a row of over a million characters, or a quotation mark that is not closed, from line {line} on.");
        }
    }

    [GeneratedRegex("\\A\"?sep=([,;|\t])\"?[,;\t ]*(?=\n)", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();

    // Also takes off a comment that follows the cells. Each run of spaces is tried once, from its start.
    [GeneratedRegex(@"^[ \t]+|(?<![ \t])(?>[ \t]+)(# .*)?$", RegexOptions.Multiline | RegexOptions.ExplicitCapture)]
    private static partial Regex Margins();

    [GeneratedRegex(@"[ \t]+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"[ \t]{2,}|\t")]
    private static partial Regex Padding();

    [GeneratedRegex("(?<=[,;|\t\n])(?> +)(?=\")")]
    private static partial Regex SpaceBeforeQuote();
}
