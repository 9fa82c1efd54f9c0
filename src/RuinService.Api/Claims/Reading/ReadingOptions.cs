namespace RuinService.Api.Claims.Reading;

/// <summary>What the caller says about a file. Whatever is null is found from the file, or asked for.</summary>
internal sealed record ReadingOptions
{
    /// <summary>A name, or a position counted from 1.</summary>
    public string? Column { get; init; }

    /// <summary>A name, a position counted from 1, or <c>none</c>.</summary>
    public string? DateColumn { get; init; }

    /// <summary>A name, or a position counted from 1.</summary>
    public string? Sheet { get; init; }

    public string? Encoding { get; init; }

    public Delimiter? Delimiter { get; init; }

    public DecimalMark? Decimal { get; init; }

    public DateOrder? DateOrder { get; init; }

    public ClaimSign? Sign { get; init; }

    public double Threshold { get; init; }

    /// <summary>The time over which the claims were observed.</summary>
    public double? Years { get; init; }
}

/// <summary>What separates columns.</summary>
internal enum Delimiter
{
    Comma,
    Semicolon,
    Tab,
    Pipe,

    /// <summary>Any run of spaces.</summary>
    Space,

    /// <summary>Two or more spaces, so that a cell may hold single ones.</summary>
    Padded,

    /// <summary>Each line is one cell.</summary>
    None,
}

/// <summary>What stands between the whole part of a number and its fraction.</summary>
internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>The order of day, month and year.</summary>
internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>The sign with which claims are booked.</summary>
internal enum ClaimSign
{
    Positive,
    Negative,
}
