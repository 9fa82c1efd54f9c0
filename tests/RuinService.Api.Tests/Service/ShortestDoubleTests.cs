using System.Globalization;
using System.Text;
using System.Text.Json;
using RuinService.Api.Replies;
using RuinService.Core.Questions;

namespace RuinService.Api.Tests.Service;

public sealed class ShortestDoubleTests
{
    [Theory]
    [InlineData(0, "0")]
    [InlineData(100, "100")]
    [InlineData(-1234.5, "-1234.5")]
    [InlineData(0.3, "0.3")]
    [InlineData(0.00001, "0.00001")]
    [InlineData(1.5e-6, "1.5e-6")]
    [InlineData(123456789012345, "123456789012345")]
    [InlineData(1e23, "1e23")]
    [InlineData(double.Epsilon, "5e-324")]
    [InlineData(double.MinValue, "-1.7976931348623157e308")]
    public void Write_KnownValue_IsAsJsonSpellsIt(double value, string text) => Assert.Equal(text, Written(value));

    [Fact]
    public void Write_AnyValue_ReadsBackAndHasTheFrameworksDigits()
    {
        foreach (double value in Samples())
        {
            string text = Written(value), framework = value.ToString("R", CultureInfo.InvariantCulture);
            var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(text));
            reader.Read();
            Assert.Equal(value, reader.GetDouble());

            // Just above a power of two the framework's digits may be too few to read back, or more than are needed.
            Assert.True(double.IsPow2(Math.Abs(value)) || Digits(text) == Digits(framework), $"{text} is not {framework}.");
        }
    }

    [Fact]
    public void RoundUp_AnyError_NeverShrinksGrowsAtMostATenthAndThenStays()
    {
        foreach (double error in Samples().Select(Math.Abs).Where(error => error is > 1e-300 and < 1e300))
        {
            double rounded = ShortestDouble.RoundUp(error);
            Assert.InRange(rounded, error, 1.1 * error);
            Assert.InRange(Digits(Written(rounded)).Length, 1, 2);
            Assert.Equal(rounded, ShortestDouble.RoundUp(rounded));
        }
    }

    [Fact]
    public void RoundedErrors_JustWithinTheTolerance_StayWithinIt()
    {
        var options = new SolveOptions { Tolerance = 1e-6 };

        Assert.Equal([1.21e-7], RoundedErrors.Of([1.21e-7], [0.125], options));
        Assert.Equal([1.3e-7], RoundedErrors.Of([1.21e-7], [0.5], options));
    }

    [Fact]
    public void RoundUp_AnyError_IsTheLeastSuchNumber()
    {
        foreach (double error in Samples().Select(Math.Abs).Where(error => error is > 1e-305 and < 1e305))
        {
            string[] nearest = error.ToString("E1", CultureInfo.InvariantCulture).Split('E');
            double Candidate(decimal step) => double.Parse(FormattableString.Invariant($"{decimal.Parse(nearest[0], CultureInfo.InvariantCulture) + step}e{nearest[1]}"), CultureInfo.InvariantCulture);
            Assert.Equal(Candidate(0) >= error ? Candidate(0) : Candidate(0.1m), ShortestDouble.RoundUp(error));
        }
    }

    [Fact]
    public void Axis_RepeatedOrChangedOnManyThreads_IsAlwaysItsOwn() => Parallel.For(0, 2000, i =>
    {
        double[] points = [0, 1, i / 7 / 3.0];
        string text = JsonSerializer.Serialize(new AxisContract { Name = "surplus", Values = points }, ReplyJson.Options);
        Assert.Equal(points, JsonDocument.Parse(text).RootElement.GetProperty("values").Deserialize<double[]>());
    });

    private static string Written(double value)
    {
        Span<byte> text = stackalloc byte[ShortestDouble.Room];
        return Encoding.UTF8.GetString(text[..ShortestDouble.Write(value, text)]);
    }

    private static string Digits(string number) => string.Concat(number.Split('e', 'E')[0].Where(char.IsAsciiDigit)).Trim('0');

    // Random bits, probabilities, short decimals, the smallest values, and the powers of two and ten with their neighbours.
    private static IEnumerable<double> Samples()
    {
        var random = new Random(1);
        IEnumerable<double> powers = Enumerable.Range(-1074, 2098).Select(power => Math.ScaleB(1, power))
            .Concat(Enumerable.Range(-323, 632).Select(power => double.Parse($"1e{power}", CultureInfo.InvariantCulture)));
        return Enumerable.Range(1, 50_000)
            .SelectMany(i => new[] { BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)), random.NextDouble(), i / 1000.0, i * double.Epsilon })
            .Concat(powers.SelectMany(power => new[] { Math.BitDecrement(power), power, Math.BitIncrement(power) }))
            .Where(double.IsFinite);
    }
}
