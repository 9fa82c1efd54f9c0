namespace RuinService.Api.Claims.Reading;

/// <summary>Takes the claims from the rows of a table in one pass, and accounts for every row that is not one.</summary>
internal sealed class ClaimsTable
{
    private readonly List<string> _warnings = [];
    private readonly List<Entry> _entries = [];
    private readonly Omissions _omissions = new();
    private readonly NotationEvidence _notation = new();
    private readonly ReadingOptions _options;
    private readonly Layout _layout;
    private readonly Column _amounts;
    private readonly Column? _dates;
    private int _garbled;
    private int _bareLabelLine = -1;

    private ClaimsTable(Layout layout, ReadingOptions options)
    {
        (_layout, _options) = (layout, options);
        _amounts = ColumnChoice.Amounts(layout.Columns, options.Column, _warnings);
        _dates = ColumnChoice.Dates(layout.Columns, _amounts, options, _warnings);
    }

    public static ClaimsFile Read(IEnumerable<Row> rows, Delimiter? delimiter, ReadingOptions options, int mostRows, CancellationToken cancellation)
    {
        using var rest = rows.GetEnumerator();
        List<Row> sample = [];
        while (sample.Count < Layout.SampleRows && rest.MoveNext())
        {
            sample.Add(rest.Current);
        }

        var table = new ClaimsTable(new Layout(sample, delimiter), options);
        for (int count = 0; count < sample.Count || rest.MoveNext(); count++)
        {
            cancellation.ThrowIfCancellationRequested();
            table.Take(count < sample.Count ? sample[count] : rest.Current);
            if (table._entries.Count > mostRows)
            {
                throw new UnreadableFileException(UnreadableFileException.File, $"has more than {mostRows} claims, which is the limit.") { TooLarge = true };
            }
        }

        return table.Finish(delimiter);
    }

    private void Take(Row row)
    {
        if (row.Line < _layout.FirstLine || _layout.IsRemark(row))
        {
            if (row.Line != _layout.HeaderLine)
            {
                _omissions.Add(_entries.Count > 0 && row.Cells.Any(each => each.HasDigit) ? Omissions.CommentedOut : Omissions.Preamble, row.Line);
            }

            return;
        }

        var cell = row[_amounts.Index];
        var amount = cell.Amount;
        var date = _dates is null ? default : DateIn(row[_dates.Index]);
        bool labelled = !date.IsDate && Vocabulary.IsSummary(Array.Find(row.Cells, each => !each.IsEmpty).Text);

        // In a single column, a label has its figure on the next line.
        bool belowLabel = _layout.Columns.Count == 1 && row.Line == _bareLabelLine + 1;
        if (belowLabel || (labelled && (!amount.IsNumber || row.Cells.Length < _layout.Columns.Count)))
        {
            _bareLabelLine = labelled && !cell.HasDigit ? row.Line : -1;
            _omissions.Add(Omissions.Total, row.Line);
            return;
        }

        if (!labelled && (amount.IsNumber || (row.Cells.Length > 1 && row.Cells.Any(each => each.IsValue))))
        {
            _layout.CheckAlignment(row);
        }

        if (!amount.IsNumber || (_options.Decimal is { } mark && double.IsNaN(amount[mark])))
        {
            _omissions.Add(Vocabulary.IsMissing(cell.Text) ? Omissions.Missing : Omissions.Unreadable, row.Line, cell.Text);
            _garbled += cell.HasDigit ? 1 : 0;
            return;
        }

        _notation.See(row.Line, cell, amount);
        _entries.Add(new Entry(row.Line, amount.WithPoint, amount.WithComma, date, labelled, row.Filled < _layout.UsualFilled));
    }

    private static DateText DateIn(Cell cell) =>
        DateText.Parse(cell.Text) is { IsDate: true } date ? date
        : cell.Text is ['0', _, _, _, _, _] ? DateText.Parse($"20{cell.Text[..2]}-{cell.Text[2..4]}-{cell.Text[4..]}")
        : DateText.FromNumber(double.IsNaN(cell.Amount.WithPoint) ? cell.Amount.WithComma : cell.Amount.WithPoint);

    private ClaimsFile Finish(Delimiter? delimiter)
    {
        if (_garbled > Math.Max(3, _entries.Count / 10) && _omissions.Count(Omissions.Unreadable) > 0)
        {
            throw new UnreadableFileException("column", $"{_amounts} has {_garbled} cells with figures that are not plain amounts, too many to leave out: {_omissions.Places(Omissions.Unreadable)}. Mend them, or check column, delimiter, decimal and encoding.");
        }

        var mark = _options.Decimal ?? _notation.Decide(_layout.Columns, delimiter, _warnings);
        Totals.Remove(_entries, mark, _omissions, _warnings);
        double[] claims = Claims(mark, _options.Sign ?? Sign(mark));
        if (_layout.Columns.FirstOrDefault(column => column.Currencies.Length > 1) is { } mixed)
        {
            _warnings.Add($"Column {mixed} names several currencies ({string.Join(", ", mixed.Currencies)}). The amounts were not converted.");
        }

        var period = _dates is null || _options.Years is not null ? null : Observation.Of(_entries, _dates, _options.DateOrder, _warnings);
        return new ClaimsFile(claims, _amounts, mark, _omissions.Rows, [.. _omissions.Warnings, .. _warnings]) { DateColumn = _dates, Period = period };
    }

    private ClaimSign Sign(DecimalMark mark)
    {
        int negative = _entries.Count(entry => entry.Amount(mark) < 0), positive = _entries.Count(entry => entry.Amount(mark) > 0);
        if (negative <= positive)
        {
            return ClaimSign.Positive;
        }

        if (positive > 0)
        {
            throw new UnreadableFileException("sign", $"is needed: {negative} amounts are negative and {positive} positive. Give sign=negative if claims are booked as negative amounts, or sign=positive to leave those out.");
        }

        _warnings.Add("Every amount is negative, so each was read as a claim of that size.");
        return ClaimSign.Negative;
    }

    private double[] Claims(DecimalMark mark, ClaimSign sign)
    {
        List<double> claims = new(_entries.Count);
        foreach (var entry in _entries)
        {
            double amount = sign == ClaimSign.Positive ? entry.Amount(mark) : -entry.Amount(mark);
            if (amount > 0 && amount >= _options.Threshold)
            {
                claims.Add(amount);
            }
            else
            {
                _omissions.Add(amount == 0 ? Omissions.Zero : amount > 0 ? Omissions.BelowThreshold : sign == ClaimSign.Positive ? Omissions.Negative : Omissions.Positive, entry.Line);
            }
        }

        return claims.Count >= 2 ? [.. claims] : throw new UnreadableFileException(
            _omissions.Count(Omissions.BelowThreshold) > 0 ? "threshold" : UnreadableFileException.File,
            string.Join(' ', _omissions.Warnings.Prepend($"leaves {claims.Count} claims in column {_amounts}; a fit needs at least 2, one to a row.")));
    }
}
