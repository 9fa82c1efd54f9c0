using System.Numerics;
using RuinService.Core.Engines.Phases;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>First passage for any constant premium and smooth claims: every payoff is Ψ·e^(Uu)·w.</summary>
internal sealed class LadderEngine : PhaseEngine
{
    protected override string Method => "matrix-analytic";

    protected override bool ExpandsWaits => false;

    public override string? Obstacle(Problem problem) => problem.Process.HasConstantPremium ? base.Obstacle(problem) : "The premium depends on the surplus.";

    // Rounding T costs a little at each phase passed. A heavy tail gets to a great depth in few phases, so there the runs' difference must do.
    protected override double RoundingPerHeight(PhaseModel model)
    {
        PhaseForm chain = model.Chain;
        Complex[] pivots = chain.Pivots(0), time = chain.SolveRow(pivots, chain.SolveRow(pivots, [.. chain.Initial]));
        return model.Process.Arrivals.ClaimLaws.Any(law => law.DecayRate == 0)
            ? 0
            : 8 * Scalars.Epsilon * time.Zip(chain.Diagonal, (spent, rate) => spent.Size() * rate.Size()).Sum() / time.Sum(spent => spent.Size());
    }

    protected override Complex[][] Transform(PhaseModel model, Complex discount, double[] heights, Fidelity fidelity, SolveContext context)
    {
        var ladder = Ladder.Of(model, discount, fidelity, context);
        Complex[][] rows = Array.ConvertAll(model.Starts, start =>
        {
            var row = new Complex[ladder.Chain.Order];
            ladder.FirstReturn.AddRows(row, start);
            return row;
        });
        return new Flow(ladder.OnColumns(model.Problem.Horizon is null ? null : model.Shifts), fidelity, context.Cancellation)
            .Curves(rows, [.. model.Payoffs.Select((_, payoff) => ladder.Weights(model, payoff))], heights);
    }
}
