using System.Numerics;
using RuinService.Core.Engines.Phases;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>The ladder for Poisson arrivals, which is explicit given the one root ρ of Lundberg's equation in the right half-plane.</summary>
internal static class PoissonLadder
{
    public static Ladder Solve(PhaseModel model, Complex discount, Fidelity fidelity)
    {
        PhaseForm chain = model.Chain;
        double premium = model.Process.Layers[0].Premium[0], diffusion = model.Process.Volatility * model.Process.Volatility / 2;

        // The check run loses a few roundings of mass, to show how far they carry.
        double kept = fidelity.IsCheck ? 1 - (8 * Scalars.Epsilon) : 1;
        Complex[] arrivals = [.. model.Blocks.SelectMany(block => block.Form.Initial.Select(share => kept * block.Rates[0] * share))];
        Complex root = discount == 0 && model.Process.Drift >= 0 ? 0 : Root(model, arrivals, discount, premium, diffusion);
        Complex[] heights = chain.SolveRow(chain.Pivots(root), arrivals);
        var firstReturn = new ComplexMatrix(1, chain.Order + (diffusion > 0 ? 1 : 0));
        if (diffusion == 0)
        {
            Vectors.AddScaled(firstReturn.Row(0), 1 / premium, heights);
            return new Ladder(chain, model.Blocks, firstReturn);
        }

        // New lows are reached by creeping, until a claim interrupts it or the surplus escapes for good.
        firstReturn[0, 0] = 1;
        PhaseForm creeping = new([0], [-(premium / diffusion) - root], [], [0]), joined = PhaseChain.Join([creeping, chain]);
        return new Ladder(
            joined with { Links = [.. heights.Select((height, k) => new Link(0, k + 1, height / diffusion)), .. joined.Links] },
            [new ClaimBlock(0, creeping, [0], [1], 0, 0), .. model.Blocks.Select(block => block with { Offset = block.Offset + 1 })],
            firstReturn)
        { Creeps = true };
    }

    // Newton on ρ(c + Dρ − λ·tail(ρ)) = δ, from the right. Written with the tail's transform, it has no cancellation at small ρ.
    private static Complex Root(PhaseModel model, Complex[] arrivals, Complex discount, double premium, double diffusion)
    {
        PhaseForm chain = model.Chain;
        Complex[] mass = chain.Mass();
        Complex total = discount - model.Arrivals!.Quiet[0, 0];
        Complex Free(Complex rate) => 2 * rate / (premium + Complex.Sqrt((premium * premium) + (4 * diffusion * rate)));

        Complex root = Free(total);
        double lastStep = double.PositiveInfinity;
        for (int step = 0; step < 5000; step++)
        {
            Complex[] pivots = chain.Pivots(root), once = chain.SolveColumn(pivots, [.. mass]), twice = chain.SolveColumn(pivots, [.. once]);
            Complex tail = Vectors.Dot(arrivals, once), net = premium + (diffusion * root) - tail;
            Complex next = root - (((root * net) - discount) / (net + (root * (diffusion + Vectors.Dot(arrivals, twice)))));

            // The plain iteration is slow, but it never leaves the half-plane.
            bool astray = !(next.Real > 0);
            next = astray ? Free(discount + (root * tail)) : next;
            double size = (next - root).Size() / next.Size();
            if (!astray && (size <= 4 * Scalars.Epsilon || (size < 1e-6 && size >= lastStep)))
            {
                return next;
            }

            (root, lastStep) = (next, size);
        }

        throw new NumericalException("Lundberg's equation did not converge.");
    }
}
