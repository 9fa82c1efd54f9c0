namespace RuinService.Numerics;

/// <summary>A method broke down or did not converge. Thrown in place of returning NaN or a guess.</summary>
internal sealed class NumericalException(string message) : ArithmeticException(message);
