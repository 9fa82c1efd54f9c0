FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source

# The project files come first, so that a change to the code does not restore the packages again.
COPY global.json .editorconfig Directory.Build.props Directory.Packages.props ./
COPY src/RuinService.Numerics/RuinService.Numerics.csproj src/RuinService.Numerics/
COPY src/RuinService.Core/RuinService.Core.csproj src/RuinService.Core/
COPY src/RuinService.Api/RuinService.Api.csproj src/RuinService.Api/
RUN dotnet restore src/RuinService.Api --use-current-runtime -p:PublishReadyToRun=true

COPY src/ src/
RUN dotnet publish src/RuinService.Api --no-restore --configuration Release --use-current-runtime --no-self-contained -p:PublishReadyToRun=true --output app
RUN mkdir data

FROM mcr.microsoft.com/dotnet/aspnet:10.0
WORKDIR /app
COPY --from=build /source/app ./
COPY --from=build --chown=1654:1654 /source/data /data

# The base image's user "app", by number so that Kubernetes can tell that it is not root.
USER 1654
ENV ASPNETCORE_HTTP_PORTS=8080
ENV Jobs__DataDirectory=/data
EXPOSE 8080
VOLUME /data

# The image has no curl, so bash makes the request.
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/$ASPNETCORE_HTTP_PORTS && printf 'GET /health/ready HTTP/1.0\\r\\n\\r\\n' >&3 && head -n 1 <&3 | grep -q ' 200 '"]
ENTRYPOINT ["dotnet", "RuinService.Api.dll"]
