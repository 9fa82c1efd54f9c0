using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Models;

/// <summary>Snoussi's model: a Markov environment sets the premium, the claim rate and the claim law.</summary>
public sealed class MarkovModulatedModel : RiskModel
{
    /// <summary>Checks and builds the model.</summary>
    /// <param name="generator">The rates between states, per unit of time. Rows add up to 0, and every state leads to every other.</param>
    /// <param name="states">What holds in each state.</param>
    /// <param name="initial">The law of the starting state; the stationary one if null.</param>
    public MarkovModulatedModel(IReadOnlyList<IReadOnlyList<double>> generator, IReadOnlyList<ModulatedState> states, IReadOnlyList<double>? initial = null)
        : base(Modulated(generator, Guard.Each(Guard.NotEmpty(states), Guard.NotNull, nameof(states)), initial), Tariff.Constant([.. states.Select(state => state.PremiumRate)])) =>
        StateNames = [.. states.Select(state => state.Name)];

    private static MarkovArrivals Modulated(IReadOnlyList<IReadOnlyList<double>> generator, ModulatedState[] states, IReadOnlyList<double>? initial)
    {
        Matrix rates = Guard.Rates(generator, states.Length, signedDiagonal: true);
        List<Transition> moves = [];
        for (int i = 0; i < states.Length; i++)
        {
            Guard.Balanced(rates[i, i], Guard.OffDiagonalSum(rates, i), nameof(generator), i);
            moves.Add(new Transition(i, i, states[i].ClaimRate, states[i].ClaimSize));
            for (int j = 0; j < states.Length; j++)
            {
                if (j != i && rates[i, j] > 0)
                {
                    moves.Add(new Transition(i, j, rates[i, j]));
                }
            }
        }

        return MarkovArrivals.Of(states.Length, moves, StartingLaw(initial, states.Length), nameof(generator));
    }
}

/// <summary>One state of a <see cref="MarkovModulatedModel"/>.</summary>
/// <param name="premiumRate">Money per unit of time.</param>
/// <param name="claimRate">Claims per unit of time; may be 0.</param>
/// <param name="claimSize">The size of a claim, in money.</param>
/// <param name="name">A label for the state's curves.</param>
public sealed class ModulatedState(double premiumRate, double claimRate, Distribution claimSize, string? name = null)
{
    internal double PremiumRate { get; } = Guard.Positive(premiumRate);

    internal double ClaimRate { get; } = Guard.NotNegative(claimRate);

    internal Distribution ClaimSize { get; } = Guard.NotNull(claimSize);

    internal string? Name => name;
}
