import vue from '@vitejs/plugin-vue';
import { defineConfig } from 'vite';

export default defineConfig({
  plugins: [vue()],
  // A linked parasync would otherwise bring the Vue of its own checkout.
  resolve: { dedupe: ['vue'] },
});
