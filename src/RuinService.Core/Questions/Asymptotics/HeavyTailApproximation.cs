using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Questions.Asymptotics;

/// <summary>Ruin by one large claim: the rate of claims above the surplus, summed along the path that it usually takes.</summary>
/// <remarks>Without interest this is Embrechts and Veraverbeke's asymptote, the integrated tail over the drift. It is the same in every state.</remarks>
internal static class HeavyTailApproximation
{
    public static Approximation Of(RiskProcess process, double[] heights, double? horizon, CancellationToken cancellation)
    {
        if (!process.Arrivals.ClaimLaws.Any(law => law.DecayRate == 0))
        {
            return "the claims are light-tailed";
        }

        var laws = process.Arrivals.ClaimLaws.Distinct(SameLaw.Comparer)
            .Select(law => (Law: law, Rate: Vectors.Dot(process.Arrivals.Stationary, process.Arrivals.RateByState(other => SameLaw.Comparer.Equals(other, law) ? 1 : 0)))).ToArray();
        double PerTime(Func<Distribution, double> amount)
        {
            cancellation.ThrowIfCancellationRequested();
            return laws.Sum(claims => claims.Rate * amount(claims.Law));
        }

        if (horizon is double time)
        {
            double gain = Math.Max(0, process.Drift * time);
            return ClassicalProcess.Of(process) is null
                ? "with a horizon it is for Poisson arrivals at a constant premium"
                : Approximation.Of(Array.ConvertAll(heights, height => time * PerTime(law =>
                    gain <= 1e-5 * height || gain == 0 ? law.Survival(height + (gain / 2)) : (law.StopLoss(height) - law.StopLoss(height + gain)) / gain)));
        }

        return process.RuinIsCertain ? "there is no net profit"
            : laws.All(claims => claims.Rate == 0) ? "the waits have an infinite mean"
            : process.EarnsInterest ? UnderInterest(process, heights, height => PerTime(law => law.Survival(height)))
            : Approximation.Of(Array.ConvertAll(heights, height => PerTime(law => law.StopLoss(height)) / process.Drift));
    }

    // The integral of that rate over the rate at which the surplus rises, from each height up.
    private static Approximation UnderInterest(RiskProcess process, double[] heights, Func<double, double> exceeding)
    {
        Layer top = process.Layers[^1];
        double income = process.Income;
        GaussRule rule = GaussRule.Of(12);
        double Integral(double from, double to)
        {
            double sum = 0, added = double.PositiveInfinity;
            for (double x = Math.Max(from, 1e-12 * Math.Min(to, top.Bottom + (Math.Abs(income) / top.Interest))); x > 0 && x < Math.Min(to, 1e300) && sum < 1 && (added > 1e-12 * sum || x < top.Bottom);)
            {
                double start = x, width = (x = Math.Min(to, 1.5 * x)) - start;
                sum += added = width * rule.Nodes.Select(node => start + (width * node))
                    .Zip(rule.Weights, (y, weight) => weight * exceeding(y) / (income + (top.Interest * Math.Max(0, y - top.Bottom)))).Sum();
            }

            return from == 0 && income == 0 ? 1 : sum;
        }

        var values = new double[heights.Length];
        for (int i = heights.Length - 1; i >= 0; i--)
        {
            values[i] = i + 1 < heights.Length ? values[i + 1] + Integral(heights[i], heights[i + 1]) : Integral(heights[i], double.PositiveInfinity);
        }

        return Approximation.Of(values);
    }
}
