using System.Globalization;
using RuinService.Api.Claims.Reading;

namespace RuinService.Api.Tests.Claims;

public sealed class CellTests
{
    private const double No = double.NaN;

    [Theory]
    [InlineData("1234", 1234, 1234)]
    [InlineData("1.234", 1.234, 1234)]
    [InlineData("0.234", 0.234, No)]
    [InlineData("12,5", No, 12.5)]
    [InlineData("$1,234.50", 1234.5, No)]
    [InlineData("1.234.567,5 €", No, 1234567.5)]
    [InlineData("1\u202F234,50\u00A0zł", No, 1234.5)]
    [InlineData("CHF 1\u2019234.50", 1234.5, No)]
    [InlineData("Fr. 1'200.-", 1200, No)]
    [InlineData("kr.1.200,-", No, 1200)]
    [InlineData("₹12,34,567", 1234567, No)]
    [InlineData("($1,200.00)", -1200, No)]
    [InlineData("$ (15)", -15, -15)]
    [InlineData("15,50-", No, -15.5)]
    [InlineData("\u221215", -15, -15)]
    [InlineData(".5", 0.5, No)]
    [InlineData("1,5E+03", No, 1500)]
    [InlineData("１２．５", 12.5, No)]
    [InlineData("1e999", No, No)]
    [InlineData("12²", No, No)]
    [InlineData("12%", No, No)]
    [InlineData("1.2m", No, No)]
    [InlineData(">100", No, No)]
    [InlineData("C-001", No, No)]
    [InlineData("10-20", No, No)]
    [InlineData("1,23,4", No, No)]
    [InlineData("01.02.2021", No, No)]
    public void Amount_Spelling_IsReadUnderEachMarkThatFits(string text, double withPoint, double withComma) =>
        Assert.Equal((withPoint, withComma), (Cell.Of(text).Amount.WithPoint, Cell.Of(text).Amount.WithComma));

    [Theory]
    [InlineData("2024-03-05")]
    [InlineData("2024/3/5")]
    [InlineData("2024-03-05T23:10:00Z")]
    [InlineData("05.03.2024 14:30")]
    [InlineData("5.3.24")]
    [InlineData("5/3/2024 2:30:00 PM")]
    [InlineData("5 Mar 2024")]
    [InlineData("05-MAR-24")]
    [InlineData("05MAR2024")]
    [InlineData("March 5, 2024")]
    [InlineData("Tuesday, March 5th, 2024")]
    [InlineData("Tue 5 Mar 2024")]
    [InlineData("5. März 2024")]
    [InlineData("5 de marzo de 2024")]
    [InlineData("2024-Mar-05")]
    public void Parse_DateSpelling_GivesTheDay(string text) => Assert.Equal(new DateOnly(2024, 3, 5).DayNumber, DateText.Parse(text).Dmy);

    [Theory]
    [InlineData("2024-02-30")]
    [InlineData("9999-12-31")]
    [InlineData("1.234.567")]
    [InlineData("2024.03")]
    [InlineData("2024-0001")]
    [InlineData("Fire 2024")]
    [InlineData("Marine 12")]
    public void Parse_NoDate_GivesNone(string text) => Assert.False(DateText.Parse(text).IsDate);

    [Theory]
    [InlineData(45356.75, "2024-03-05", 1)]
    [InlineData(20240305, "2024-03-05", 1)]
    [InlineData(240305, "2024-03-05", 1)]
    [InlineData(202402, "2024-02-01", 29)]
    [InlineData(2024, "2024-01-01", 366)]
    public void FromNumber_DateAsNumber_GivesTheDaysItCovers(double number, string first, int days) =>
        Assert.Equal((DateOnly.Parse(first, CultureInfo.InvariantCulture).DayNumber, days), (DateText.FromNumber(number).Ymd, DateText.FromNumber(number).Days));
}
