using RuinService.Core.Distributions;
using RuinService.Core.Processes;

namespace RuinService.Core.Models;

/// <summary>Schmidli's model: a debt costs interest, what exceeds a liquid reserve earns it, and ruin is at −c/β₂.</summary>
public sealed class BorrowInvestModel : RiskModel
{
    /// <summary>Checks and builds the model.</summary>
    /// <param name="premiumRate">c, money per unit of time.</param>
    /// <param name="claimRate">λ, claims per unit of time.</param>
    /// <param name="claimSize">The size of a claim, in money.</param>
    /// <param name="borrowingRate">β₂, the force of interest on a negative surplus.</param>
    /// <param name="investmentRate">β₁, the force of interest on the surplus above the reserve. 0 is the Dassios-Embrechts model.</param>
    /// <param name="liquidReserve">Δ, money that earns nothing.</param>
    public BorrowInvestModel(double premiumRate, double claimRate, Distribution claimSize, double borrowingRate, double investmentRate = 0, double liquidReserve = 0)
        : base(
            MarkovArrivals.Poisson(Guard.Positive(claimRate), Guard.NotNull(claimSize)),
            Ranges([Guard.Positive(premiumRate)], Guard.Positive(borrowingRate), Guard.NotNegative(investmentRate), Guard.NotNegative(liquidReserve))) =>
        HasAbsoluteRuin = true;

    private static Tariff[] Ranges(double[] premium, double borrowingRate, double investmentRate, double liquidReserve)
    {
        Tariff debt = new(double.NegativeInfinity, premium, borrowingRate), invested = new(liquidReserve, premium, investmentRate, liquidReserve);
        return liquidReserve > 0 ? [debt, new Tariff(0, premium), invested] : [debt, invested];
    }
}
