namespace RuinService.Api.Claims.Reading;

/// <summary>A row with a number in the column of amounts, kept under every reading until the whole file has settled which is right.</summary>
/// <param name="Line">Where it stands.</param>
/// <param name="Amount">The number.</param>
/// <param name="Date">Its date, if it has one.</param>
/// <param name="Labelled">Whether a cell says "Total" or the like.</param>
/// <param name="Sparse">Whether it fills fewer cells than a claim usually does.</param>
internal readonly record struct Entry(int Line, Amount Amount, DateText Date, bool Labelled, bool Sparse);
