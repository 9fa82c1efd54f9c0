namespace RuinService.Api.Claims.Reading;

/// <summary>What the caller says about a file. Whatever is absent is found from the file, or asked for.</summary>
internal record ReadingOptions
{
    /// <summary>The column of amounts: a name, or a position counted from 1.</summary>
    public string? Column { get; init; }

    /// <summary>The amount below which claims went unreported, in money. Smaller claims are left out, and the fits allow for it. Default 0.</summary>
    public double Threshold { get; init; }

    /// <summary>The time over which the claims were observed, in years. Absent: from the first date to the last.</summary>
    public double? Years { get; init; }

    /// <summary>The column of dates: a name, a position counted from 1, or none.</summary>
    public string? DateColumn { get; init; }

    /// <summary>The order of day, month and year in a date such as 01/02/2024.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The decimal mark in an amount such as 1.234.</summary>
    public DecimalMark? Decimal { get; init; }

    /// <summary>What separates columns. padded is two or more spaces, and none makes each line one cell.</summary>
    public Delimiter? Delimiter { get; init; }

    /// <summary>The sign with which claims are booked. Amounts of the other sign are left out.</summary>
    public ClaimSign? Sign { get; init; }

    /// <summary>The sheet of a workbook: a name, or a position counted from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The encoding of a text file that has no byte-order mark, such as windows-1251.</summary>
    public string? Encoding { get; init; }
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
