using System.ComponentModel.DataAnnotations;

namespace RuinService.Api.Access;

/// <summary>The <c>Auth</c> settings.</summary>
internal sealed class AuthOptions : IValidatableObject
{
    public const string Section = "Auth";

    /// <summary>Each caller's name and key.</summary>
    public Dictionary<string, string> ApiKeys { get; } = [];

    /// <summary>The OpenID Connect authority whose bearer tokens are accepted.</summary>
    public string? Authority { get; set; }

    /// <summary>The audience that a token must name.</summary>
    public string? Audience { get; set; }

    /// <summary>Whether a service with no credentials may listen beyond loopback.</summary>
    public bool AllowAnonymous { get; set; }

    internal bool AcceptsTokens => !string.IsNullOrWhiteSpace(Authority);

    internal bool HasCredentials => ApiKeys.Count > 0 || AcceptsTokens;

    // No message may quote a key.
    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        // An unset variable in a script must not leave the service open.
        foreach (string name in ApiKeys.Where(key => string.IsNullOrWhiteSpace(key.Value)).Select(key => key.Key))
        {
            yield return new ValidationResult($"Auth:ApiKeys:{name} is empty.");
        }

        foreach (var alike in ApiKeys.GroupBy(key => key.Value?.Trim(), key => key.Key).Where(names => names.Count() > 1))
        {
            yield return new ValidationResult($"Auth:ApiKeys gives {string.Join(" and ", alike)} the same key, so they could not be told apart.");
        }

        if (AcceptsTokens && !(Uri.TryCreate(Authority, UriKind.Absolute, out Uri? address) && address is { Scheme: "https" } or { Scheme: "http", IsLoopback: true }))
        {
            yield return new ValidationResult("Auth:Authority must be an https address, or an http address on loopback.");
        }

        if (AcceptsTokens && string.IsNullOrWhiteSpace(Audience))
        {
            yield return new ValidationResult("Auth:Authority needs Auth:Audience, or a token meant for any other service would do.");
        }
    }
}
