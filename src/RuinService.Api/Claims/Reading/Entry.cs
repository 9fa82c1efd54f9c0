namespace RuinService.Api.Claims.Reading;

/// <summary>A row with a number in the column of amounts, kept under every reading until the whole file has settled which is right.</summary>
/// <param name="Line">Where it stands.</param>
/// <param name="WithPoint">The number, read with a decimal point.</param>
/// <param name="WithComma">The number, read with a decimal comma.</param>
/// <param name="Date">Its date, if it has one.</param>
/// <param name="Labelled">Whether a cell says "Total" or the like.</param>
/// <param name="Sparse">Whether it fills fewer cells than a claim usually does.</param>
internal readonly record struct Entry(int Line, double WithPoint, double WithComma, DateText Date, bool Labelled, bool Sparse)
{
    public double Amount(DecimalMark mark) => mark == DecimalMark.Point ? WithPoint : WithComma;
}
