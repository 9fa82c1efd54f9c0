namespace RuinService.Api.Claims.Reading;

/// <summary>The claims in a file, and how it was read.</summary>
internal sealed record ClaimsFile(double[] Amounts, Column Column, DecimalMark Decimal, IReadOnlyList<RowsLeftOut> LeftOut, IReadOnlyList<string> Warnings)
{
    public Column? DateColumn { get; init; }

    public Observation? Period { get; init; }

    public Delimiter? Delimiter { get; init; }

    public string? Encoding { get; init; }

    public string? Sheet { get; init; }

    /// <summary>Reads delimited text or an .xlsx workbook, told apart by their content.</summary>
    /// <exception cref="UnreadableFileException">The file is faulty, ambiguous or too large.</exception>
    public static ClaimsFile Read(byte[] file, ReadingOptions options, long mostBytes, int mostRows, CancellationToken cancellation)
    {
        if (Workbook.IsZip(file))
        {
            Workbook.CheckUnzippedSize(file, mostBytes);
            using var workbook = Workbook.Open(file, cancellation);
            workbook.TurnTo(options.Sheet);
            return ClaimsTable.Read(workbook.Rows(), null, options, mostRows, cancellation) with { Sheet = workbook.Sheet };
        }

        var (decoded, encoding) = TextDecoding.Decode(file, options.Encoding);
        var (declared, text) = DelimitedText.TakeDeclaration(decoded.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n'));
        if (text.AsSpan().Trim() is { IsEmpty: false } content && !content.Contains('\n') && content.ContainsAnyInRange('0', '9'))
        {
            throw new UnreadableFileException(UnreadableFileException.File, "has only one line; it needs one claim a row. With curl, use --data-binary @claims.csv, since -d drops the line ends.");
        }

        var delimiter = options.Delimiter ?? declared ?? DelimiterChoice.Detect(text, options);
        return ClaimsTable.Read(DelimitedText.Rows(text, delimiter), delimiter, options, mostRows, cancellation) with { Delimiter = delimiter, Encoding = encoding };
    }
}
