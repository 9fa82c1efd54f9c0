using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Options;
using Microsoft.OpenApi;
using RuinService.Api.Hosting;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace RuinService.Api.Access;

internal static class AccessSetup
{
    public static IServiceCollection AddAccess(this IServiceCollection services, IConfiguration configuration)
    {
        // The binder would refuse this too, but quote the key.
        if (!string.IsNullOrEmpty(configuration[$"{AuthOptions.Section}:{nameof(AuthOptions.ApiKeys)}"]))
        {
            throw SettingFaults.Of("A key needs a name: set Auth:ApiKeys:<name>, not Auth:ApiKeys.");
        }

        services.AddSettings<AuthOptions>(AuthOptions.Section).AddSettings<RateLimitOptions>(RateLimitOptions.Section);
        services.AddSingleton<AccessMiddleware>().AddSingleton<IPostConfigureOptions<SocketTransportOptions>, ListeningGuard>();
        services.ConfigureSwaggerGen(DescribeCredentials);

        // Registering a scheme puts the framework's middleware in the path of every request, so it is done only on demand.
        if (!string.IsNullOrWhiteSpace(configuration[$"{AuthOptions.Section}:{nameof(AuthOptions.Authority)}"]))
        {
            // AddAuthentication would also bring data protection, which writes a key ring to disk that tokens do not need.
            services.AddWebEncoders().AddAuthenticationCore().AddSingleton<IAuthenticationConfigurationProvider, NoSchemeSettings>();
            new AuthenticationBuilder(services).AddJwtBearer();
            services.AddOptions<JwtBearerOptions>(JwtBearerDefaults.AuthenticationScheme).Configure<IOptions<AuthOptions>>(TrustAuthority);
        }

        return services;
    }

    public static IApplicationBuilder UseAccess(this IApplicationBuilder app) => app.Use(app.ApplicationServices.GetRequiredService<AccessMiddleware>().InvokeAsync);

    private static void TrustAuthority(JwtBearerOptions bearer, IOptions<AuthOptions> auth)
    {
        bearer.Authority = auth.Value.Authority;
        bearer.Audience = auth.Value.Audience;
        bearer.RequireHttpsMetadata = !new Uri(auth.Value.Authority!).IsLoopback;
        bearer.MapInboundClaims = false;
        bearer.SaveToken = false;
        bearer.TokenValidationParameters.ClockSkew = TimeSpan.FromMinutes(1);
    }

    // Both are always listed, so that a generated client fits every deployment.
    private static void DescribeCredentials(SwaggerGenOptions document)
    {
        Add("ApiKey", new() { Type = SecuritySchemeType.ApiKey, In = ParameterLocation.Header, Name = ApiKeys.Header, Description = "Needed where the service has keys." });
        Add("Bearer", new() { Type = SecuritySchemeType.Http, Scheme = "bearer", BearerFormat = "JWT", Description = "Accepted where the service has an authority." });

        void Add(string name, OpenApiSecurityScheme scheme)
        {
            document.AddSecurityDefinition(name, scheme);
            document.AddSecurityRequirement(whole => new() { [new OpenApiSecuritySchemeReference(name, whole)] = [] });
        }
    }

    private sealed class NoSchemeSettings : IAuthenticationConfigurationProvider
    {
        public IConfiguration AuthenticationConfiguration { get; } = new ConfigurationBuilder().Build();
    }
}
