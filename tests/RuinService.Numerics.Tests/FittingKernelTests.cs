namespace RuinService.Numerics.Tests;

public class FittingKernelTests
{
    [Fact]
    public void GaussCompression_RandomMeasure_KeepsTwiceItsOrderInMoments()
    {
        var random = new Random(3);
        (double Node, double Weight)[] points = [.. Enumerable.Range(0, 200).Select(_ => (Math.Pow(random.NextDouble(), 4), random.NextDouble()))];
        var rule = GaussCompression.Of(points, 6);
        Assert.Equal(6, rule.Count(point => point.Weight > 0));
        for (int power = 0; power < 12; power++)
        {
            Assert.Equal(1, rule.Sum(point => point.Weight * Math.Pow(point.Node, power)) / points.Sum(point => point.Weight * Math.Pow(point.Node, power)), 1e-12);
        }
    }

    [Fact]
    public void RidgeRegression_RandomSystem_MeetsTheNormalEquations()
    {
        var random = new Random(4);
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
        double[][] columns = [.. Enumerable.Range(0, 7).Select(_ => Draw(19))];
        double[] target = Draw(19), penalties = Draw(7);

        double[] solution = RidgeRegression.Solve(Array.ConvertAll(columns, column => column.ToArray()), [.. target], penalties, default);

        double[] residual = [.. target.Select((value, i) => value - columns.Select((column, j) => column[i] * solution[j]).Sum())];
        for (int j = 0; j < columns.Length; j++)
        {
            Assert.Equal(penalties[j] * penalties[j] * solution[j], Vectors.Dot(columns[j], residual), 1e-13);
        }
    }
}
