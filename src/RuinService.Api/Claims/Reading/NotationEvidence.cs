using static System.FormattableString;

namespace RuinService.Api.Claims.Reading;

/// <summary>Watches the amounts go by for what they show of the decimal mark and the currency.</summary>
internal sealed class NotationEvidence
{
    private (int Line, Cell Cell)? _onlyPoint, _onlyComma, _either, _firstCurrency;
    private string? _currency;
    private bool _anyWhole;

    public void See(int line, Cell cell, Amount amount)
    {
        if (double.IsNaN(amount.WithComma))
        {
            _onlyPoint ??= (line, cell);
        }
        else if (double.IsNaN(amount.WithPoint))
        {
            _onlyComma ??= (line, cell);
        }
        else if (amount.WithPoint != amount.WithComma)
        {
            _either ??= (line, cell);
        }
        else
        {
            _anyWhole = true;
        }

        if (amount.Currency is { } currency)
        {
            _firstCurrency ??= (line, cell);
            if (Code(_currency ??= currency) != Code(currency))
            {
                throw new UnreadableFileException(UnreadableFileException.File, $"mixes currencies: {Place(_firstCurrency.Value)} and {Place((line, cell))}. Convert the amounts to one.");
            }
        }
    }

    /// <summary>The mark that the amounts, or failing them the rest of the file, leave possible.</summary>
    public DecimalMark Decide(IReadOnlyList<Column> columns, Delimiter? delimiter, List<string> warnings)
    {
        if (_onlyPoint is { } point && _onlyComma is { } comma)
        {
            throw new UnreadableFileException("decimal", $"is needed: {Place(point)} needs a decimal point and {Place(comma)} a decimal comma. Mend the file, or give decimal=point or decimal=comma to leave out the rows of the other kind.");
        }

        if (_onlyPoint is not null || _onlyComma is not null || _either is not { } either)
        {
            return _onlyComma is null ? DecimalMark.Point : DecimalMark.Comma;
        }

        var amount = either.Cell.Amount;
        string doubt = Invariant($"{Place(either)} is {amount.WithPoint} with decimal=point and {amount.WithComma} with decimal=comma");

        // Whole numbers beside 1.234 suggest a thousands separator, whatever the delimiter.
        bool english = either.Cell.Text.Contains(',') ? delimiter == Delimiter.Comma || _currency is "$" or "£" : delimiter == Delimiter.Comma && !_anyWhole;
        var (mark, ground) = columns.Where(column => column.HoldsNumbers && column.Mark is not null && !column.IsNamedOtherwise).DistinctBy(column => column.Mark).ToArray() switch
        {
            [var other] => (other.Mark!.Value, $"as in column {other}"),
            [] when english => (DecimalMark.Point, "as is usual in such a file"),
            _ => throw new UnreadableFileException("decimal", $"is needed: {doubt}, and no other amount settles it. Give one of the two."),
        };
        warnings.Add($"The amounts were read with a decimal {(mark == DecimalMark.Point ? "point" : "comma")}, {ground}, but do not show it themselves: {doubt}.");
        return mark;
    }

    private static string Code(string currency) => currency switch
    {
        "€" => "EUR",
        "£" => "GBP",
        "$" or "US$" => "USD",
        _ => currency.ToUpperInvariant(),
    };

    private static string Place((int Line, Cell Cell) seen) => $"{Cell.Quote(seen.Cell.Text)} on line {seen.Line}";
}
