using System.Globalization;

namespace RuinService.Api.Claims.Reading;

/// <summary>Picks the column of amounts and the column of dates.</summary>
internal static class ColumnChoice
{
    public static Column Amounts(IReadOnlyList<Column> columns, string? asked, List<string> warnings)
    {
        if (asked is not null)
        {
            return Find(columns, asked, "column");
        }

        Column[] numeric = [.. columns.Where(column => column.HoldsNumbers && !column.HoldsDates)];
        Column[] possible = columns.Count == 1 ? Array.FindAll(numeric, column => !column.HoldsYears || !column.IsNamedOtherwise)
            : Array.FindAll(numeric, column => !column.IsNamedOtherwise && !column.Counts && !column.HoldsYears);
        Column[] named = Array.FindAll(possible, column => column.IsNamedAmount);
        if (named.Length == 0 && columns.FirstOrDefault(column => column.IsNamedAmount && !column.HoldsDates && !column.HoldsText) is { } unread)
        {
            string holds = unread.Example.Length == 0 ? "no amounts" : $"cells such as {Cell.Quote(unread.Example)}, which are not plain amounts";
            throw new UnreadableFileException("column", $"is needed: column {unread} holds {holds}. Mend it, or give the name or position of another: {List(columns)}.");
        }

        if ((named.Length > 0 ? named : possible) is not [var chosen])
        {
            throw new UnreadableFileException("column", possible.Length == 0
                ? $"is needed: no column looks like claim amounts. Give the name or position of one: {List(columns)}."
                : $"is needed: {possible.Length} columns could hold the claim amounts. Give the name or position of one: {List(possible)}.");
        }

        // A column that was chosen only because the names of the others speak against them deserves a second look too.
        Column[] others = Array.FindAll(chosen.IsNamedAmount ? possible : numeric, column => column != chosen && !column.Counts && !column.HoldsYears);
        if (others.Length > 0)
        {
            warnings.Add($"The amounts were read from column {chosen}, going by the names. Give column to read another: {List(others)}.");
        }

        return chosen;
    }

    public static Column? Dates(IReadOnlyList<Column> columns, Column amounts, ReadingOptions options, List<string> warnings)
    {
        if (options.DateColumn is { } asked)
        {
            return asked.Equals("none", StringComparison.OrdinalIgnoreCase) ? null : Find(columns, asked, "dateColumn");
        }

        Column[] others = [.. columns.Where(column => column != amounts)], dated = Array.FindAll(others, column => column.HoldsDates);
        dated = dated.Length > 0 ? dated : Array.FindAll(others, column => column.HoldsYears && Vocabulary.NamesYear(column.Name));
        dated = dated.Length > 0 ? dated : Array.FindAll(others, column => Vocabulary.NamesDate(column.Name));
        if (dated.Length <= 1)
        {
            return dated.FirstOrDefault();
        }

        var chosen = Array.FindAll(dated, column => Vocabulary.NamesOccurrence(column.Name)) is [var only] ? only : null;
        if (options.Years is null)
        {
            warnings.Add(chosen is null
                ? $"There is no claimRate, since {dated.Length} columns hold dates. Give dateColumn the name or position of one: {List(dated)}."
                : $"The dates were read from column {chosen}, for its name. Give dateColumn to read another: {List(dated.Where(column => column != chosen))}.");
        }

        return chosen;
    }

    private static Column Find(IReadOnlyList<Column> columns, string asked, string option)
    {
        // A position comes before a name, so that a column called 2 cannot hide the second.
        if (int.TryParse(asked, NumberStyles.None, CultureInfo.InvariantCulture, out int position) && position >= 1 && position <= columns.Count)
        {
            return columns[position - 1];
        }

        Column[] named = [.. columns.Where(column => column.Name.Equals(Cell.Of(asked).Text, StringComparison.OrdinalIgnoreCase))];
        return named is [var only] ? only : throw new UnreadableFileException(option, named.Length > 1
            ? $"is {Cell.Quote(asked)}, which names {named.Length} columns. Give the position of one: {List(named)}."
            : $"is {Cell.Quote(asked)}, which the file does not have. Give a name, or a position counted from 1: {List(columns)}.");
    }

    private static string List(IEnumerable<Column> columns) =>
        string.Join(", ", columns.Take(40).Select(column => column.Example.Length > 0 ? $"{column} (such as {Cell.Quote(column.Example)})" : $"{column}"));
}
