using System.Numerics;

namespace RuinService.Core.Engines.Phases;

/// <summary>The phases that one stream of claims runs down through.</summary>
/// <param name="Offset">Where its phases start among all phases.</param>
/// <param name="Form">Its part of α, T and t. A block that only weighs the surplus before ruin has t = 0.</param>
/// <param name="Rates">Its arrival rate in each state: A = Rates·α.</param>
/// <param name="Next">The law of the state after it: B = t·Next.</param>
/// <param name="Payment">Money received with it.</param>
/// <param name="ClaimClass">Its class, for renewal arrivals.</param>
internal sealed record ClaimBlock(int Offset, PhaseForm Form, double[] Rates, double[] Next, double Payment, int ClaimClass)
{
    /// <summary>This block's part of a vector over all phases.</summary>
    public Span<Complex> Of(Span<Complex> phases) => phases.Slice(Offset, Form.Order);
}
