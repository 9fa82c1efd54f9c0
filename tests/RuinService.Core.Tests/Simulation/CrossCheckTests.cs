using RuinService.Core.Questions;

namespace RuinService.Core.Tests.Simulation;

/// <summary>The deterministic engines against the simulation, on random models of every family and kind of law.</summary>
public sealed class CrossCheckTests
{
    private const int PerFamily = 3;

    public static TheoryData<int> Families => [.. Enumerable.Range(0, RandomQuestion.Families)];

    // 2.3 half-widths are 4.5 standard errors: one false alarm in 150,000 values.
    [Theory]
    [MemberData(nameof(Families))]
    public void Solver_RandomQuestions_AgreeWithTheSimulation(int family)
    {
        var solver = new RuinSolver();
        int compared = 0;
        foreach (int seed in Enumerable.Range(0, PerFamily).Select(round => family + (round * RandomQuestion.Families)))
        {
            var question = new RandomQuestion(seed);
            CurveSet simulated = question.Ask(solver, SolveMethod.Simulation, 3000);
            foreach (Curve curve in Deterministic(question, solver)?.Curves ?? [])
            {
                // A mean deficit is left out where ruin is too rare to condition on.
                Curve other = simulated.Curves.SingleOrDefault(found => (found.Name, found.State, found.Deficit, found.ClaimClass) == (curve.Name, curve.State, curve.Deficit, curve.ClaimClass));
                for (int i = 0; i < other?.Values.Count; i++, compared++)
                {
                    Assert.True(
                        Math.Abs(curve.Values[i] - other.Values[i]) <= curve.Errors[i] + (2.3 * other.Errors[i]),
                        $"Seed {seed}, {question}: {curve.Name}[{i}] in state {curve.State} is {curve.Values[i]}, but {other.Values[i]} ± {other.Errors[i]} by simulation.");
                }
            }
        }

        Assert.InRange(compared, 6, int.MaxValue);
    }

    // Some pairs of family and law have no deterministic method.
    private static CurveSet Deterministic(RandomQuestion question, RuinSolver solver)
    {
        try
        {
            return question.Ask(solver, SolveMethod.Auto, 1) is { Simulation: null } answer ? answer : null;
        }
        catch (UnanswerableException)
        {
            return null;
        }
    }
}
