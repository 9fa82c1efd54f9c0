using System.Text.Json;
using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Engines.FirstPassage;
using RuinService.Core.Models;
using Xunit.Abstractions;

namespace RuinService.Core.Tests.FirstPassage;

/// <summary>Random stiff and near-critical models against 60-digit values from spectral_references.py, down to 1e-250.</summary>
public sealed class SpectralReferenceTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(true, 1e-2)]
    [InlineData(true, 1e-12)]
    [InlineData(false, 1e-6)]
    [InlineData(false, 1e-12)]
    public void Solve_RandomModels_StatesAnErrorThatCoversTheTrueOne(bool positive, double tolerance)
    {
        IEngine engine = positive ? new PositiveEngine() : new LadderEngine();
        var references = JsonSerializer.Deserialize<Reference[]>(File.ReadAllText("FirstPassage/spectral-references.json"), JsonSerializerOptions.Web);
        List<(double Actual, double Stated)> errors = [];
        foreach (Reference reference in references)
        {
            double[] start = [.. reference.Premiums.Select((_, state) => state == 0 ? 1.0 : 0)];
            var problem = new Problem(reference.ToModel().Lower(), reference.Surplus, [Payoff.Ruin], [start], reference.Discount, null, new Accuracy(tolerance, 0));
            Estimates found = engine.Solve(problem, new SolveContext());
            errors.AddRange(reference.FromFirstState.Select((exact, i) => (Math.Abs(found.Values[0][i] - exact) / exact, found.Errors[0][i] / exact)));
        }

        double median = errors.Select(error => error.Actual).Order().ElementAt(errors.Count / 2);
        output.WriteLine($"{errors.Count} values: median relative error {median:E1}, worst {errors.Max(error => error.Actual):E1}, worst share of the stated error {errors.Max(error => error.Actual / error.Stated):F2}");
        Assert.All(errors, error => Assert.InRange(error.Actual, 0, error.Stated));
        Assert.InRange(median, 0, tolerance / 10);
    }

    private sealed record Reference(double[][] Switches, double[][][] Laws, double[] ClaimRates, double[] Premiums, double Discount, double[] Surplus, double[] FromFirstState)
    {
        public MarkovModulatedModel ToModel() => new(
            [.. Switches.Select((row, i) => row.Select((rate, j) => i == j ? -row.Sum() : rate).ToArray())],
            [.. Laws.Select((law, i) => new ModulatedState(Premiums[i], ClaimRates[i], Distribution.Mixture([.. law.Select(part => (part[0], Distribution.Gamma(part[1], part[2])))])))]);
    }
}
