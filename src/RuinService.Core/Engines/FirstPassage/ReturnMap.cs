using System.Numerics;
using RuinService.Core.Engines.Phases;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>A map whose least fixed point is the first-return matrix Ψ.</summary>
internal abstract class ReturnMap(PhaseModel model, Complex discount)
{
    /// <summary>Whether the map builds in a conservation law that rules out the other fixed points and keeps accuracy near zero drift.</summary>
    public abstract bool IsAnchored { get; }

    protected PhaseModel Model => model;

    protected Complex Discount => discount;

    /// <summary>Whether the surplus is sure to rise past every level, and nothing is discounted on the way.</summary>
    protected bool Escapes => discount == 0 && model.Process.Drift > 0;

    protected bool HasHeavyTails => model.Process.Arrivals.ClaimLaws.Any(law => law.DecayRate == 0);

    public abstract ComplexMatrix Image(Ladder ladder);

    /// <summary>A row over all phases that holds each block's α times a factor.</summary>
    protected Complex[] Entering(Func<ClaimBlock, double> factor)
    {
        var row = new Complex[model.Order];
        foreach (ClaimBlock block in model.Blocks)
        {
            Vectors.AddScaled(block.Of(row), factor(block), block.Form.Initial);
        }

        return row;
    }
}
