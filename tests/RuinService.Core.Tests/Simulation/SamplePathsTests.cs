using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Core.Tests.Simulation;

public sealed class SamplePathsTests
{
    private readonly RuinSolver _solver = new();

    [Fact]
    public void SamplePaths_FixedWaitsAndClaims_GivesEveryCorner()
    {
        var model = new SparreAndersenModel(1, Distribution.Deterministic(2), Distribution.Deterministic(3));

        PathSet found = _solver.SamplePaths(model, [9, 1], new SolveOptions { Horizon = 5 });

        Assert.Equal((40, 20), (found.Paths.Count, found.Simulation.Paths));
        Assert.Equal([0, 2, 2, 4, 4, 5], found.Paths[0].Times);
        Assert.Equal([9, 11, 8, 10, 7, 8], found.Paths[0].Levels);
        Assert.Null(found.Paths[0].RuinTime);
        Assert.Equal([1, 3, 0, 2, -1], found.Paths[20].Levels);
        Assert.Equal(4, found.Paths[20].RuinTime);
    }

    // From −1 the debt is paid at t = 2·ln 2. The surplus is then linear up to the reserve, and earns interest after it.
    [Fact]
    public void SamplePaths_Interest_FollowsTheCurveAndItsKinks()
    {
        var model = new BorrowInvestModel(1, 1e-12, ClosedForms.Unit, 0.5, 0.2, 1);
        double paid = 2 * Math.Log(2);
        double Level(double t) => t < paid ? Math.Exp(t / 2) - 2 : t < paid + 1 ? t - paid : (5 * Math.Exp((t - paid - 1) / 5)) - 4;

        PathSet found = _solver.SamplePaths(model, [-1], new SolveOptions { Horizon = 10, Paths = 1, Seed = 1 });

        SamplePath path = Assert.Single(found.Paths);
        Assert.Equal(-2, found.RuinLevel);
        Assert.All(path.Times, (time, i) => Assert.Equal(Level(time), path.Levels[i], 1e-11));
        Assert.All(path.Times.Skip(1), (time, i) => Assert.Equal(Level((time + path.Times[i]) / 2), (path.Levels[i] + path.Levels[i + 1]) / 2, 2e-3));
    }

    [Theory]
    [InlineData("horizon", null)]
    [InlineData("perturbed", 40.0)]
    public void SamplePaths_ShareRuined_IsTheRuinProbability(string name, double? longEnough)
    {
        Known known = ClosedForms.Cases[name];

        PathSet found = _solver.SamplePaths(known.Model, [known.Height], new SolveOptions { Horizon = known.Horizon ?? longEnough, Paths = 3000, Seed = 1 });

        Assert.Equal(known.Value, found.Paths.Average(path => path.RuinTime is null ? 0.0 : 1), 0.03);
        Assert.All(found.Paths, path => Assert.Equal(path.RuinTime is not null, path.Levels[^1] <= 0));
    }

    [Fact]
    public void SamplePaths_StatesWithoutClaims_RiseAtTheirOwnPremiums()
    {
        var model = new MarkovModulatedModel([[-1, 1], [1, -1]], [new(1, 0, ClosedForms.Unit), new(2, 0, ClosedForms.Unit)], [0, 1]);

        SamplePath path = _solver.SamplePaths(model, [0], new SolveOptions { Horizon = 20, Seed = 1 }).Paths[0];

        Assert.Equal([1, 0], path.States.Distinct());
        Assert.All(path.Times.Skip(1), (time, i) => Assert.Equal((1 + path.States[i]) * (time - path.Times[i]), path.Levels[i + 1] - path.Levels[i], 1e-12));
    }

    [Theory]
    [InlineData(null, 1, 1, "horizon")]
    [InlineData(1.0, -1, 1, "surplus[0]")]
    [InlineData(1.0, 1, 1_000_000, "simulation.paths")]
    public void SamplePaths_FaultyInput_NamesTheField(double? horizon, double surplus, long paths, string field) =>
        Assert.Equal(field, Assert.Throws<InvalidModelException>(() => _solver.SamplePaths(ClosedForms.Classical(2), [surplus], new SolveOptions { Horizon = horizon, Paths = paths })).Field);

    [Fact]
    public void SamplePaths_ClaimsBeyondDoublePrecision_AreRefused()
    {
        var model = new CramerLundbergModel(1, 1, Distribution.Exponential(5e-324));

        Assert.Contains("overflows", Assert.Throws<UnanswerableException>(() => _solver.SamplePaths(model, [1], new SolveOptions { Horizon = 10, Seed = 1 })).Message);
    }

    [Fact]
    public void SamplePaths_TooManyCorners_IsRefused() =>
        Assert.Contains("shorter horizon", Assert.Throws<UnanswerableException>(() => _solver.SamplePaths(ClosedForms.Classical(2), [100], new SolveOptions { Horizon = 1e12, Seed = 1 })).Message);
}
