using RuinService.Api.Replies;
using Swashbuckle.AspNetCore.SwaggerUI;

namespace RuinService.Api.Rendering;

internal static class RenderingSetup
{
    // Swagger UI prints an SVG reply as XML. This plugin shows it as an image, in which no script can run.
    private const string ChartPlugin = """
        <script>
          window.ChartPlugin = () => ({
            wrapComponents: {
              responseBody: (Original, { React }) => (props) => {
                const isChart = /^image\/svg/.test(props.contentType ?? "");
                const [url, setUrl] = React.useState(null);
                React.useEffect(() => {
                  if (!isChart) return;
                  const reader = new FileReader();
                  reader.onload = () => setUrl(reader.result);
                  reader.readAsDataURL(new Blob([props.content], { type: "image/svg+xml" }));
                }, [isChart, props.content]);
                const make = React.createElement;
                return !isChart ? make(Original, props) : make("div", null,
                  make("h5", null, "Response body"),
                  url && make("img", { src: url, alt: "Chart of the reply", className: "chart", style: { maxWidth: "100%" } }),
                  url && make("p", null, make("a", { href: url, download: "chart.svg" }, "Download")));
              },
            },
          });
        </script>
        """;

    /// <summary>Offers CSV and SVG on every route with curves or paths.</summary>
    public static IServiceCollection AddRendering(this IServiceCollection services) => services
        .AddSingleton<IReplyRenderer, CsvRenderer>()
        .AddSingleton<IReplyRenderer, SvgRenderer>()
        .Configure<SwaggerUIOptions>(options =>
        {
            options.HeadContent += ChartPlugin;
            options.ConfigObject.Plugins = [.. options.ConfigObject.Plugins ?? [], "ChartPlugin"];
        });
}
